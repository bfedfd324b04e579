#!/usr/bin/perl
# A census of text or log files: their sizes, their longest lines and their commonest words.
use strict;
use warnings;
use IO::File;

my @names = @ARGV;
@names or die "usage: census FILE...\n";
my %count;
my ($all_lines, $all_bytes, $all_words) = (0, 0, 0);

printf "%9s %11s %7s %7s %16s  %s\n", "lines", "bytes", "blank", "8-bit", "longest (line)", "file";
for my $name (@names) {
  my $file = IO::File->new($name, "<") or die "$name: $!\n";
  my ($blank, $eight_bit, $longest, $where) = (0, 0, 0, 0);
  while (defined(my $line = $file->getline)) {
    chomp $line;
    $blank++ if $line !~ /[^ \t\r]/;
    $eight_bit++ if $line =~ /[\x80-\xff]/;
    ($longest, $where) = (length $line, $file->input_line_number) if length $line > $longest;
    for my $word ($line =~ /[A-Za-z]{3,}/g) {
      $count{lc $word}++;
      $all_words++;
    }
  }
  die "$name: $!\n" if $file->error;
  my ($lines, $bytes) = ($file->input_line_number, $file->tell);
  printf "%9d %11d %7d %7d %16s  %s\n", $lines, $bytes, $blank, $eight_bit, "$longest ($where)", $name;
  $all_lines += $lines;
  $all_bytes += $bytes;
}
printf "%9d %11d in all, %.4g bytes a line\n\n", $all_lines, $all_bytes, $all_bytes / ($all_lines || 1);

my @words = sort { $count{$b} <=> $count{$a} or $a cmp $b } keys %count;
for my $word (splice @words, 0, 10) {
  my $bar = "#" x (40 * $count{$word} / $all_words + 1);
  printf "%-16.16s %8d %6.2f%% %s\n", $word, $count{$word}, 100 * $count{$word} / $all_words, $bar;
}
STDOUT->close or die "standard output: $!\n";
