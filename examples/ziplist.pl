#!/usr/bin/perl
# Lists the members of ZIP archives from their central directories. Names that are not marked as UTF-8 are cp437.
use v5.36;
use Encode qw(from_to);
use Fcntl qw(:seek);
use File::Basename qw(fileparse);

my %METHOD = (0 => "stored", 8 => "deflate", 12 => "bzip2", 14 => "lzma", 93 => "zstd");

sub take ($zip, $length) {
  defined read $zip, my $data, $length or die "$!\n";
  length $data == $length or die "cut short\n";
  return $data;
}

sub list ($path) {
  open my $zip, "<:raw", $path or die "$!\n";
  -f $zip or die "not a plain file\n";

  # The directory's last record is followed only by a comment, of at most 65,535 bytes.
  my $size = -s $zip || 0;
  my $reach = $size < 65_557 ? $size : 65_557;
  seek $zip, -$reach, SEEK_END or die "$!\n";
  my $tail = take $zip, $reach;
  my $end = rindex $tail, pack "a2 C2", "PK", 5, 6;
  $end >= 0 && $end + 22 <= $reach or die "not a ZIP archive\n";
  my ($count, $start, $comment) = unpack "\@$end x10 v x4 V v/a", $tail;

  my ($title) = fileparse($path, qr/\.(?:zip|jar)/i);
  say $title, length $comment ? ": $comment" : "";
  seek $zip, $start, SEEK_SET or die "$!\n";
  for my $number (1 .. $count) {
    my ($magic, $flags, $method, $time, $date, $crc, $packed, $plain, @lengths) =
      unpack "a4 x4 v4 V3 v3", take $zip, 46;
    $magic eq "PK\1\2" or die sprintf "member %d starts with %s\n", $number, unpack "H*", $magic;
    my ($name, $extra) = map { take $zip, $_ } @lengths;
    from_to $name, "cp437", "UTF-8" unless $flags & 0x800;

    # A size that does not fit 32 bits is in the extra field with the tag 1.
    my %field = unpack "(v v/a)*", $extra;
    my @wide = unpack "Q<*", $field{1} // "";
    for ($plain, $packed) { $_ = shift(@wide) // die "$name: no 64-bit size\n" if $_ == 0xFFFFFFFF }

    printf "%20u %-8s %3.0f%% %04d-%02d-%02d %02d:%02d %08x %s%s\n",
      $plain, $METHOD{$method} // "#$method", $plain ? 100 * $packed / $plain : 100,
      1980 + ($date >> 9), $date >> 5 & 15, $date & 31, $time >> 11, $time >> 5 & 63,
      $crc, $name, $flags & 1 ? " (encrypted)" : "";
  }
}

@ARGV or do { warn "usage: ziplist ARCHIVE...\n"; exit 2 };
my $status = 0;
for my $path (map { -d $_ ? sort { $a cmp $b } glob qq("$_"/*.{zip,jar}) : $_ } @ARGV) {
  eval { list $path; 1 } or do { warn "ziplist: $path: $@"; $status = 1 };
}
close STDOUT or die "standard output: $!\n";
exit $status;
