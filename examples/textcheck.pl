#!/usr/bin/perl
# Finds untidy lines in UTF-8 text. Exits with 1 if there are any, and with 2 if the input was not all read cleanly.
use v5.36;
use open ":std", ":encoding(UTF-8)";
use Encode qw(decode);
use Getopt::Std;

my %options = (w => 80);
getopts("lw:", \%options) && $options{w} =~ /^[0-9]+\z/
  or do { warn "usage: textcheck [-l] [-w WIDTH] [FILE...]\n"; exit 2 };
my ($width, $names_only) = @options{qw(w l)};

my ($found, $trouble) = (0, 0);
$SIG{__WARN__} = sub ($message) {
  $trouble++;
  print STDERR "textcheck: ", decode "UTF-8", $message =~ s/ at .+ line \d+.*/./r;
};

if (my ($folder) = grep { -d } @ARGV) { warn "$folder is a directory\n"; exit 2 }

while (<>) {
  my $ended = chomp;
  my @faults;
  push @faults, "carriage return" if s/\r\z//;
  push @faults, sprintf "%d characters", length if length > $width;
  push @faults, "trailing blank" if /[ \t]\z/;
  push @faults, "conflict marker" if /^(?:<{7}|>{7}) /;
  push @faults, "blank last line" if $_ eq "" && eof;
  push @faults, "no final newline" if !$ended;
  if (@faults) {
    $found++;
    my $name = decode "UTF-8", $ARGV;
    if ($names_only) { say $name; close ARGV; next }
    printf "%s:%d: %s: %.20s\n", $name, $., join(", ", @faults), $_;
  }
  close ARGV if eof;
}

close STDOUT or warn "standard output: $!\n";
exit($trouble ? 2 : $found ? 1 : 0);
