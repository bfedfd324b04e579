use strict;
use warnings;
use Cwd qw(abs_path getcwd);
use File::Basename;
use File::Compare;
use File::Copy;
use File::Find;
use File::Glob ();
use File::Path qw(make_path remove_tree);
use File::Spec::Functions qw(abs2rel catfile rel2abs);
use File::Temp qw(tempfile);
use Time::HiRes qw(time);

my ($task, $tree, undef, undef, $count) = @ARGV;
chdir $tree or die $!;

my %steps = (
    glob    => q{ scalar(() = glob 'top/*/*.txt') },
    find    => q{ my $files = 0; find(sub { $files++ if -f }, 'top'); $files },
    readdir => q{
        my $names = 0;
        for my $n (0 .. 99) { opendir my $dir, "top/d$n" or die $!; my @names = readdir $dir; $names += @names - 2 }
        $names;
    },
    size       => q{ -s 'one' },
    missing    => q{ !-e 'none' },
    stat       => q{ (stat 'one')[7] },
    lstat      => q{ (lstat 'link')[7] },
    mkdir      => q{ mkdir('new') && rmdir 'new' },
    mkdirAgain => q{ !mkdir 'top' },
    unlink     => q{ link('one', 'new') && unlink 'new' },
    rename     => q{ rename('one', 'new') && rename 'new', 'one' },
    readlink   => q{ length readlink 'link' },
    chmod      => q{ chmod(0644, 'one') && utime 1e9, 1e9, 'one' },
    catfile    => q{ length catfile('top', 'd1', 'f1.txt') },
    relative   => q{ length abs2rel(rel2abs('top/d1/f1.txt')) },
    basename   => q{ length(basename 'top/d1/f1.txt') + length dirname 'top/d1/f1.txt' },
    getcwd     => q{ length getcwd() },
    absPath    => q{ length abs_path('link') },
    tempfile   => q{ my ($file, $name) = tempfile(); close($file) && unlink $name },
    copy       => q{ copy('one', 'new') && unlink 'new' },
    compare    => q{ compare('one', 'same') == 0 },
    makePath   => q{ make_path('new/a/b') == 3 && remove_tree('new') == 3 },
);

# The step is compiled into the loop, since calling a sub would cost more than some of the steps.
my $loop = eval "sub { my \$sum = 0; \$sum += do { $steps{$task} } for 1 .. $count; \$sum }" or die $@;
my $start    = time;
my $checksum = $loop->();
print time - $start, " $checksum\n";
