#!/usr/bin/perl
# Tidies a folder: deletes litter, compresses old logs into its attic, links identical files, and lists what is left.
use v5.36;
use Cwd qw(abs_path);
use File::Basename qw(basename dirname);
use File::Compare qw(compare);
use File::Copy qw(move);
use File::Find qw(find finddepth);
use File::Path qw(make_path remove_tree);
use File::Spec::Functions qw(abs2rel catfile);
use File::Temp qw(tempfile);
use Getopt::Long;

my ($days, $then) = (30);
{
  local $SIG{__WARN__} = sub { };
  GetOptions("days=i" => \$days, "then=s" => \$then) && @ARGV == 1
    or do { print STDERR "usage: tidy [--days N] [--then COMMAND] FOLDER\n"; exit 2 };
}
my ($given) = @ARGV;
-e $given or die "$given: $!\n";
my $root = abs_path($given);
chdir $root or die "$given: $!\n";
say "tidying ", basename($root);

my $trouble = 0;
sub complain ($message) { warn "tidy: $message\n"; $trouble++ }
sub failure () { $? == -1 ? "$!" : $? & 127 ? "signal " . ($? & 127) : "exit code " . ($? >> 8) }

my (@logs, %of_size);
find({ no_chdir => 1, preprocess => sub { sort @_ }, wanted => sub {
  my ($name, $base) = (abs2rel($_), basename($_));
  if (-l $name) {
    return if -e $name;
    say "dangling $name -> ", readlink $name;
    unlink $name or complain "$name: $!";
  } elsif (-d $name) {
    $File::Find::prune = 1 if $name eq "attic" || $base eq ".git" || $base eq "__pycache__";
    printf "removed %s (%d)\n", $name, remove_tree($name) if $base eq "__pycache__";
  } elsif ($base =~ /(?:~|\.tmp)\z/) {
    unlink $name and say "deleted $name" or complain "$name: $!";
  } elsif (-f $name && $base =~ /\.log\z/) {
    push @logs, $name if -M $name > $days;
  } elsif (-f $name && $name ne "MANIFEST" && (my $size = -s $name)) {
    push @{ $of_size{$size} }, $name;
  }
} }, ".");

for my $log (@logs) {
  my $folder = dirname(catfile("attic", $log));
  make_path($folder, { error => \my $errors });
  if (@$errors) { complain "$folder: cannot be made"; next }
  my $shelved = catfile($folder, basename($log) . ".gz");
  if (-e $shelved) { complain "$shelved: is already there"; next }
  say "shelving $log";
  if (system("gzip", "-n", "--", $log) != 0) { complain "gzip $log: " . failure; next }
  move("$log.gz", $shelved) && chmod 0444, $shelved or complain "$shelved: $!";
}

for my $size (sort { $a <=> $b } keys %of_size) {
  my @kept;
  for my $name (@{ $of_size{$size} }) {
    my ($twin) = grep { compare($_, $name) == 0 } @kept;
    if (!defined $twin) { push @kept, $name; next }
    next if (stat $twin)[1] == (stat $name)[1];
    link $twin, "$name.tmp" and rename "$name.tmp", $name and say "linked $name = $twin" or complain "$name: $!";
  }
}

my @left;
finddepth({ no_chdir => 1, preprocess => sub { sort grep { $_ ne ".git" } @_ }, wanted => sub {
  my $name = abs2rel($_);
  return if -l $name || $name eq "." || $name eq "MANIFEST";
  if (-f $name) { push @left, $name }
  elsif (-d $name && rmdir $name) { say "removed empty $name" }
} }, ".");

my ($manifest, $draft) = tempfile("MANIFEST-XXXXXX", DIR => ".", UNLINK => 1);
for my $name (sort @left) {
  open my $sum, "-|", "cksum", "./$name" or die "cksum: $!\n";
  print {$manifest} <$sum>;
  close $sum or complain "cksum $name: " . failure;
}
close $manifest and chmod 0644, $draft and rename $draft, "MANIFEST" or die "MANIFEST: $!\n";
chomp(my $lines = `wc -l < MANIFEST`);
printf "%d files, %d lines in MANIFEST\n", scalar @left, $lines;

complain "$then: " . failure if defined $then && system($then) != 0;
exit($trouble ? 1 : 0);
