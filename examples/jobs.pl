#!/usr/bin/perl
# Runs the shell scripts that appear in a spool directory as NAME.job, in the order of their names. The output of each
# goes to NAME.log, and its file is renamed to say how it ended. The file "config" sets how many run at once (jobs=N),
# and how many seconds each may take (seconds=N). HUP reads that again. TERM lets the running jobs finish, and stops.
use strict;
use warnings;
use Fcntl qw(:flock);
use IO::Handle;
use POSIX qw(WNOHANG);
use Time::HiRes qw(sleep time);

@ARGV == 1 or die "usage: jobs SPOOL\n";
chdir $ARGV[0] or die "$ARGV[0]: $!\n";
STDOUT->autoflush;

open my $lock, ">>", "lock" or die "lock: $!\n";
unless (flock $lock, LOCK_EX | LOCK_NB) {
    warn "another runner has this spool\n";
    exit 75;
}

my %config = (jobs => 1, seconds => 60);
my %running;
my ($reload, $stop, $stopping) = (1, 0, 0);
$SIG{HUP}  = sub { $reload = 1 };
$SIG{TERM} = sub { $stop   = 1 };
# This one only has to end the sleep.
$SIG{CHLD} = sub { };

sub load_config {
    open my $file, "<", "config" or return warn "config: $!\n";
    while (my $line = <$file>) {
        if ($line =~ /^(jobs|seconds)=(\d+(?:\.\d+)?)\n?\z/) { $config{$1} = $2 + 0 }
        else { warn "config:$.: not understood\n" }
    }
    close $file;
    print "jobs=$config{jobs} seconds=$config{seconds}\n";
}

sub start {
    my ($name) = @_;
    rename "$name.job", "$name.running" or die "$name.job: $!\n";
    open my $log, ">", "$name.log" or die "$name.log: $!\n";
    my $pid = fork // die "fork: $!\n";
    if ($pid == 0) {
        setpgrp;
        open STDIN,  "<",  "/dev/null";
        open STDOUT, ">&", $log;
        open STDERR, ">&", $log;
        exec "sh", "./$name.running" or POSIX::_exit(127);
    }
    close $log;
    $running{$pid} = { name => $name, deadline => time + $config{seconds}, late => 0 };
    print "$name: started\n";
}

sub finish {
    my ($job, $status) = @_;
    my ($ending, $report) =
          $job->{late}   ? ("late",   "out of time")
        : $status & 127 ? ("failed", "killed by signal " . ($status & 127))
        : $status       ? ("failed", "exit code " . ($status >> 8))
        :                 ("done",   "done");
    rename "$job->{name}.running", "$job->{name}.$ending" or warn "$job->{name}.running: $!\n";
    print "$job->{name}: $report\n";
}

while (1) {
    if ($reload) {
        $reload = 0;
        load_config();
    }
    if ($stop && !$stopping) {
        $stopping = 1;
        print "stopping\n";
    }
    while ((my $pid = waitpid -1, WNOHANG) > 0) {
        finish(delete $running{$pid}, $?);
    }
    last if $stopping && !%running;
    for my $pid (keys %running) {
        my $job = $running{$pid};
        $job->{late} = kill "KILL", -$pid if !$job->{late} && time > $job->{deadline};
    }
    for my $file (glob "*.job") {
        last if $stop || keys %running >= $config{jobs};
        start($file =~ s/\.job\z//r);
    }
    sleep 0.05;
}
print "stopped\n";
