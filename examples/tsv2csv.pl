#!/usr/bin/perl
# Turns a tab-separated Windows export (UTF-16 with a byte order mark, CRLF) into UTF-8 CSV. "-" is a standard handle.
use v5.36;

# Perl warns of a sound surrogate pair that lies across two of its buffers.
$SIG{__WARN__} = sub ($message) { print STDERR $message if $message !~ /^UTF-16..:Partial character/ };

@ARGV == 2 or die "usage: tsv2csv FROM TO\n";
my ($from, $to) = @ARGV;

my ($in, $out);
if ($from eq "-") { $in = \*STDIN } else { open $in, "<", $from or die "$from: $!\n" }
defined read $in, my $mark, 2 or die "$from: $!\n";
my $order = { "\xff\xfe" => "LE", "\xfe\xff" => "BE" }->{$mark};
if (!$order) { warn "$from: no UTF-16 byte order mark\n"; exit 1 }
binmode $in, ":encoding(UTF-16$order):crlf" or die "$from: $!\n";

# The output moves bytes: under an :encoding layer, Perl's close can miss a full disk.
if ($to eq "-") { $out = \*STDOUT } else { open $out, ">", $to or die "$to: $!\n" }

my ($rows, $ragged, $columns) = (0, 0);
while (my $row = <$in>) {
  my $first = $.;
  # A quoted cell may hold line ends.
  while ($row =~ tr/"// % 2) {
    my $more = <$in>;
    if (!defined $more) { warn "$from:$first: unclosed quote\n"; exit 1 }
    $row .= $more;
  }
  chomp $row;
  next if $row eq "";
  my @cells = "$row\t" =~ /((?:"[^"]*")+|[^\t]*)\t/g;
  $columns //= @cells;
  if (@cells != $columns) { $ragged++; warn "$from:$first: ", scalar @cells, " cells, not $columns\n" }
  for (@cells) {
    s/""/"/g if s/^"(.*)"\z/$1/s;
    $_ = '"' . s/"/""/gr . '"' if /[",\r\n]/;
  }
  utf8::encode(my $line = join ",", @cells);
  say $out $line or last;
  $rows++;
}
close $in or die "$from: $!\n";
close $out or die "$to: $!\n";

printf STDERR "%d rows, %d ragged\n", $rows, $ragged;
exit($ragged ? 1 : 0);
