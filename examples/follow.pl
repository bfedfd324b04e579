#!/usr/bin/perl
# Prints each whole line that is added to a log, and goes on next time from where it stopped. -1 stops at the end.
use v5.36;
use Fcntl qw(:DEFAULT :flock :seek);
use IO::File;

my $once = @ARGV && $ARGV[0] eq "-1" && shift;
@ARGV == 2 or die "usage: follow [-1] LOG STATE\n";
my ($log_name, $state_name) = @ARGV;

sysopen my $state, $state_name, O_RDWR | O_CREAT, 0600 or die "$state_name: $!\n";
flock $state, LOCK_EX | LOCK_NB or die $!{EWOULDBLOCK} ? "already running\n" : "$state_name: $!\n";
my ($inode, $offset) = (<$state> // "") =~ /^([0-9]+) ([0-9]+)\n/ ? ($1, $2) : (0, 0);

my $stop;
$SIG{$_} = sub { $stop = 1 } for qw(INT TERM);

open my $log, "<", $log_name or die "$log_name: $!\n";
while (1) {
  # Asked before reading, so that the last lines of a rotated log are not missed.
  my ($named, $size_named) = (stat $log_name)[1, 7];
  my ($held, $size) = (stat $log)[1, 7];
  if ($held != $inode) { warn "$log_name: rotated\n" if $inode; ($inode, $offset) = ($held, 0) }
  elsif ($size < $offset) { warn "$log_name: truncated\n"; $offset = 0 }

  seek $log, $offset, SEEK_SET or die "$log_name: $!\n";
  while (my $line = <$log>) {
    last if $line !~ /\n\z/;
    print $line or die "standard output: $!\n";
    $offset = tell $log;
  }
  die "$log_name: $!\n" if $log->error;

  # The offset is saved only once its lines have been delivered.
  STDOUT->flush or die "standard output: $!\n";
  seek $state, 0, SEEK_SET and say $state "$inode $offset" and $state->flush and truncate $state, tell $state
    or die "$state_name: $!\n";

  # While the new log is empty, the writer may still be on the old one.
  if ($size_named && $named != $held) { open $log, "<", $log_name or die "$log_name: $!\n"; next }
  last if $once || $stop;
  select undef, undef, undef, 0.1;
}
close $state or die "$state_name: $!\n";
