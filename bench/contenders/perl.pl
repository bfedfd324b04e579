use strict;
use warnings;
use Encode ();
use IO::Socket::INET ();
use PerlIO::encoding ();
use Time::HiRes qw(time);

my ($task, $file, $output, $layers, $count, $text) = @ARGV;
utf8::decode($text);

sub opened { open my $handle, "$_[0]$layers", $_[0] eq '<' ? $file : $output or die $!; $handle }

my %tasks = (
    getline => sub { my ($in, $sum) = (opened('<'), 0); while (my $line = <$in>) { $sum += ord $line } $sum },
    tell    => sub { my ($in, $sum) = (opened('<'), 0); while (my $line = <$in>) { $sum += tell $in } $sum },
    getc    => sub { my ($in, $sum) = (opened('<'), 0); while (defined(my $c = getc $in)) { $sum += ord $c } $sum },
    print   => sub { my $out = opened('>'); print $out $text, $_, "\n" for 0 .. $count - 1; close $out or die $!; 0 },
    printf  => sub {
        my $out = opened('>');
        printf $out "%-12s %6d %10.2f\n", 'widget', $_, $_ * 0.37 for 0 .. $count - 1;
        close $out or die $!;
        0;
    },
    writeBytes => sub { my ($out, $record) = (opened('>'), 'r' x 32); print $out $record for 1 .. $count; close $out or die $!; 0 },
    small => sub {
        my $sum = 0;
        for (1 .. $count) { open my $in, '<', $file or die $!; my @lines = <$in>; $sum += @lines; close $in }
        $sum;
    },
    smallText => sub {
        my $sum = 0;
        for (1 .. $count) { my $in = opened('<'); local $/; $sum += length <$in>; close $in }
        $sum;
    },
    slurp  => sub { my $in = opened('<'); local $/; my $all = <$in>; length($all) + ord substr $all, -2 },
    blocks => sub { my ($in, $sum) = (opened('<'), 0); while (read $in, my $block, 512) { $sum += ord $block } $sum },
    seek   => sub {
        my ($in, $sum, $place, $span) = (opened('<'), 0, 1, (-s $file) - 100);
        for (1 .. $count) {
            $place = $place * 48271 % 2147483647;
            seek $in, $place % $span, 0;
            read $in, my $block, 100;
            $sum += ord $block;
        }
        $sum;
    },
    copy => sub {
        my $in = opened('<');
        open my $out, '>', $output or die $!;
        while (read $in, my $block, 1 << 20) { print $out $block }
        close $out or die $!;
        0;
    },
    roundTrips => sub {
        my ($server, $sum) = (IO::Socket::INET->new("127.0.0.1:$file") // die($@), 0);
        for (0 .. $count - 1) { print $server $text, $_, "\n"; $sum += length <$server> }
        $sum;
    },
    unpack => sub {
        my ($in, $sum) = (opened('<'), 0);
        while (read $in, my $record, 32) {
            my ($id, $port, $flag, $name, $key) = unpack 'N n C x A8 a16', $record;
            $sum += $id + $port + $flag + length($name) + length $key;
        }
        $sum;
    },
);
@tasks{qw(readAt iterate lines slurpBytes printText awaitLines awaitPrint)} =
  @tasks{qw(seek getline getline slurp print getline print)};

my $start    = time;
my $checksum = $tasks{$task}->();
print time - $start, " $checksum\n";
