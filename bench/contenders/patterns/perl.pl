use strict;
use warnings;
use Time::HiRes qw(time);

my ($task, $file) = @ARGV;
my $sum = 0;
open my $in, '<', $file or die $!;

my %tasks = (
    splitAtSpace   => sub { while (<$in>) { my @f = split ' ';                 $sum += @f + length $f[-1] } },
    splitAtText    => sub { while (<$in>) { my @f = split m{/};                $sum += @f + length $f[-1] } },
    splitAtPattern => sub { while (<$in>) { my @f = split /\s*:\s*/;           $sum += @f + length $f[-1] } },
    match          => sub { while (<$in>) { my @f = /^(\S+) .*" (\d+) (\d+)$/; $sum += @f + length $f[-1] } },
);

my $start = time;
$tasks{$task}->();
print time - $start, " $sum\n";
