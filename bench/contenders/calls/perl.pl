use strict;
use warnings;
use utf8;
use feature 'say';
use Encode ();
use Fcntl qw(:flock);
use IO::File;
use IO::Select;
use POSIX qw(mktime strftime);
use Time::HiRes qw(time);

my ($task, $file, $output, undef, undef, $utf8_bytes) = @ARGV;
my ($TOTAL, $SHORTEST_BATCH) = (0.3, 0.005);

my $contents = do { local (@ARGV, $/) = $file; <> };
open my $in,         '<', $file                                or die $!;
open my $out,        '>', '/dev/null'                          or die $!;
open my $in_memory,  '<', \$contents                           or die $!;
open my $paragraphs, '<', \("one\ntwo\nthree\n\n" x 10_000) or die $!;
my $readable      = IO::Select->new($in);
my $line          = "The quick brown fox jumps over the lazy dog\n";
my $text          = Encode::decode('UTF-8', $utf8_bytes);
my $western       = 'Grüße aus Köln: café crème kostet € 3,50 im Laden';
my $western_bytes = Encode::encode('cp1252', $western);
my $record        = "\0\0\0\x07\0\x50widget  ";
my $pattern       = 'qu\w+ (\S+)';
my ($n, $buffer) = (0, '');

# Each is compiled into its loop, so that Perl pays for no call of a sub. Built-ins are used wherever Perl has them.
my %calls = (
    getc         => q{ length(getc $in) // seek $in, 0, 0 },
    ungetc       => q{ $in->ungetc(ord getc $in) },
    eof          => q{ eof $in },
    tell         => q{ tell $in },
    tellOutput   => q{ print $out $line; tell($out) >= 0 },
    getpos       => q{ !!$in->setpos($in->getpos) },
    paragraph    => q{ $/ = '' if $n == 0; length(scalar <$paragraphs>) // seek $paragraphs, 0, 0 },
    readRef      => q{ read($in, $buffer, 100) || seek $in, 0, 0 },
    say          => q{ say $out 'line ', $n },
    sayFloat     => q{ say $out $n * 0.37 },
    printList    => q{ my @items = ('a', $n, 'b', "\n"); print $out @items },
    printflush   => q{ $out->autoflush if $n == 0; print $out $line },
    write        => q{ $out->write($line, 20, 4) },
    sysread      => q{ sysseek $in, 0, 0; sysread $in, $buffer, 100 },
    syswrite     => q{ syswrite $out, $line },
    flock        => q{ flock($in, LOCK_EX) && flock $in, LOCK_UN },
    stat         => q{ (stat $in)[7] },
    fileno       => q{ fileno($in) > 2 },
    binmode      => q{ binmode($in, ':utf8') && binmode $in },
    openLayers   => q{ open my $handle, '<:encoding(UTF-8)', $file; length scalar <$handle> },
    openAppend   => q{ open my $handle, '>>', $output; print $handle $line },
    openMissing  => q{ !open my $handle, '<', "$file.missing" },
    dup          => q{ open my $handle, '<&', $in; close $handle },
    memoryRead   => q{ open my $handle, '<', \$line; length scalar <$handle> },
    memoryWrite  => q{ open my $handle, '>', \$buffer; print $handle $line },
    memoryLine   => q{ length(scalar <$in_memory>) // seek $in_memory, 0, 0 },
    chomp        => q{ chomp(my $copy = $line); length $copy },
    local        => q{ local $/; 1 },
    select       => q{ select(select $out) eq $out },
    errno        => q{ $! = 2; $! + length "$!" },
    sprintf      => q{ length sprintf '%-12s %6d %10.2f', 'widget', $n, $n * 0.37 },
    pack         => q{ length pack 'N n A8', $n, 80, 'widget' },
    unpack       => q{ my @fields = unpack 'N n A8', $record; scalar @fields },
    swrite       => q{ $^A = ''; formline '@<<<<<<<<< @>>>>> @##.##' . "\n", 'widget', $n, 3.14159; length $^A },
    encode       => q{ length Encode::encode('UTF-8', $text) },
    decode       => q{ length Encode::decode('UTF-8', $utf8_bytes) },
    encodeLegacy => q{ length Encode::encode('cp1252', $western) },
    decodeLegacy => q{ length Encode::decode('cp1252', $western_bytes) },
    utf8Encode   => q{ utf8::encode(my $copy = $text); length $copy },
    utf8Decode   => q{ utf8::decode(my $copy = $utf8_bytes); length $copy },
    canRead      => q{ my @ready = $readable->can_read(0); scalar @ready },
    qx           => q{ length qx(echo hello) },
    system       => q{ system 'true' },
    strftime     => q{ length strftime '%Y-%m-%d %H:%M:%S', $n % 60, 30, 12, 1, 2, 126 },
    localtime    => q{ (localtime 1e9 + $n)[0] },
    mktime       => q{ mktime $n % 60, 30, 12, 1, 2, 126 },
    re           => q{ scalar($line =~ /$pattern/) },
    quotemeta    => q{ length quotemeta $line },
);

my $repeat = eval "sub { my \$result; for (\$n = 0; \$n < \$_[0]; \$n++) { \$result = do { $calls{$task} } } \$result }"
  or die $@;
my $checksum = 0 + $repeat->(1);
my ($best, $count, $total) = (9**9**9, 1, 0);
while ($total < $TOTAL) {
    my $start = time;
    $repeat->($count);
    my $seconds = time - $start;
    $total += $seconds;
    if    ($seconds < $SHORTEST_BATCH) { $count *= 2 }
    elsif ($seconds / $count < $best)  { $best = $seconds / $count }
}
print STDOUT "$best $checksum\n";
