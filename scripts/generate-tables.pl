# Prints, as JSON, what Perl decodes and encodes in each of its table-driven encodings. Run by generate-tables.mjs.
use strict;
use warnings;
use Encode qw(find_encoding FB_QUIET PERLQQ STOP_AT_PARTIAL);
use JSON::PP;

sub hex_of { unpack 'H*', shift }

# Tries each byte after each prefix that Perl holds back as the start of a character.
sub decodings {
    my ($encoding) = @_;
    my (@found, @prefixes);
    for (my $prefix = ''; defined $prefix; $prefix = shift @prefixes) {
        for my $bytes (map { $prefix . chr } 0 .. 255) {
            my $text = $encoding->decode(my $rest = $bytes, FB_QUIET);
            if ($rest eq '') {
                push @found, [hex_of($bytes), $text];
            } elsif ($rest eq $bytes && length $bytes < 3) {
                $encoding->decode($rest, PERLQQ | STOP_AT_PARTIAL);
                push @prefixes, $bytes if $rest eq $bytes;
            }
        }
    }
    return \@found;
}

sub encodings {
    my ($encoding) = @_;
    my @found;
    for my $character (map chr, 0 .. 0xD7FF, 0xE000 .. 0x2FFFF) {
        my $bytes = $encoding->encode(my $rest = $character, FB_QUIET);
        push @found, [hex_of($bytes), $character] if $rest eq '';
    }
    return \@found;
}

my %sets = map {
    $_->name => { decodings => decodings($_), encodings => encodings($_), substitute => hex_of($_->encode("\x{10FFFD}")) }
} grep { ref eq 'Encode::XS' || $_->name eq 'gsm0338' } map { find_encoding($_) } Encode->encodings(':all');

my %aliases = map { $_ => scalar Encode::resolve_alias($_) } @ARGV;
print JSON::PP->new->ascii->encode({ sets => \%sets, aliases => \%aliases });
