use strict;
use warnings;
use Encode ();
use PerlIO::encoding ();
use Time::HiRes qw(time);

my ($task, $file, $layers, $count, $text) = @ARGV;
utf8::decode($text);

sub opened { open my $handle, "$_[0]$layers", $file or die "$file: $!"; $handle }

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
    small => sub {
        my $sum = 0;
        for (1 .. $count) { open my $in, '<', $file or die $!; my @lines = <$in>; $sum += @lines; close $in }
        $sum;
    },
);

my $start    = time;
my $checksum = $tasks{$task}->();
print time - $start, " $checksum\n";
