# A monitor: checks that each mail server greets within a time limit. The exit status is 2 if one does not.
use strict;
use warnings;
use IO::Socket::INET;
use Time::HiRes qw(alarm);

my $limit = 10;
(undef, $limit) = splice @ARGV, 0, 2 if @ARGV > 1 && $ARGV[0] eq '-t';
die "usage: smtpcheck [-t SECONDS] HOST[:PORT]...\n" unless @ARGV && $limit =~ /^\d*\.?\d+$/ && $limit > 0;

# Returns the text of a reply, which may have several lines, if it has the expected code.
sub reply {
    my ($server, $expected) = @_;
    my @texts;
    while (1) {
        my $line = <$server> // die "connection closed\n";
        $line =~ s/\r?\n\z//;
        my ($code, $more, $text) = $line =~ /^(\d{3})([ -]?)(.*)/s or die "not SMTP: $line\n";
        push @texts, $text;
        next if $more eq '-';
        die "$code @texts\n" if $code ne $expected;
        return "@texts";
    }
}

sub check {
    my ($address) = @_;
    local $SIG{ALRM} = sub { die "no answer in $limit s\n" };
    alarm $limit;
    my $server = IO::Socket::INET->new(PeerAddr => $address, PeerPort => 'smtp(25)') or die "$IO::Socket::errstr\n";
    my $greeting = reply($server, 220);
    print $server "QUIT\r\n" or die "$!\n";
    reply($server, 221);
    alarm 0;
    return $greeting;
}

$SIG{PIPE} = 'IGNORE';
my $status = 0;
for my $address (@ARGV) {
    my $greeting = eval { check($address) };
    alarm 0;
    print defined $greeting ? "OK $address: $greeting\n" : "CRITICAL $address: $@";
    $status = 2 unless defined $greeting;
}
exit $status;
