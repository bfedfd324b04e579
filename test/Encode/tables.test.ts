import { encode } from "../../src/Encode/Encode";
import { hasPerl, perl, testWithPerl } from "../support/perl";
import { codec } from "./support";

const LIST = `use Encode; print join " ", grep { ref find_encoding($_) eq "Encode::XS" } Encode->encodings(":all")`;
const NAMES = hasPerl ? [...perl(LIST).toString().split(" "), "gsm0338"] : ["every table"];

/** Hands `visit` every sequence that is one character, by trying each byte after each start of one. */
function forEachSequence(name: string, visit: (bytes: Buffer, text: string) => void, prefix: number[] = []): void {
  const from = codec(name);
  for (let byte = 0; byte < 256; byte++) {
    const bytes = Buffer.from([...prefix, byte]);
    const { text, end, malformed } = from.decode(bytes, 0, bytes.length, 0, false);
    if (end > 0) visit(bytes, text);
    else if (malformed === 0) forEachSequence(name, visit, [...bytes]);
  }
}

function perlDecodings(name: string): string {
  return perl(`use Encode; my $set = find_encoding("${name}"); binmode STDOUT, ":utf8";
    sub walk {
      my $prefix = shift;
      for my $bytes (map { $prefix . chr } 0 .. 255) {
        my $text = $set->decode(my $rest = $bytes, Encode::FB_QUIET);
        if ($rest eq "") { print unpack("H*", $bytes), "=$text "; next }
        $set->decode($rest, Encode::PERLQQ | Encode::STOP_AT_PARTIAL);
        walk($bytes) if $rest eq $bytes && length $bytes < 3;
      }
    }
    walk("")`).toString();
}

/** Each character that encodes, with its bytes. */
function perlEncodings(name: string, last: number): string {
  return perl(`use Encode; my $set = find_encoding("${name}");
    for (0 .. 0xD7FF, 0xE000 .. ${last}) {
      my $bytes = $set->encode(my $rest = chr, Encode::FB_QUIET);
      print "$_=", unpack("H*", $bytes), " " if $rest eq "";
    }`).toString();
}

/** Jest is slow to compare long arrays, so they are compared only to show a difference. */
function expectSameWords(found: string, expected: string) {
  if (found !== expected) expect(found.split(" ")).toEqual(expected.split(" "));
  expect(found).toBe(expected);
}

describe.each(NAMES)("%s", (name) => {
  testWithPerl("decodes every sequence as Perl does, and no others", () => {
    let found = "";
    forEachSequence(name, (bytes, text) => (found += `${bytes.toString("hex")}=${text} `));
    expectSameWords(found, perlDecodings(name));
  });

  testWithPerl("encodes every character as Perl does, and no others", () => {
    const to = codec(name);
    const last = name === "big5-hkscs" || name === "euc-jp" ? 0x2ffff : 0xffff;
    const expected = perlEncodings(name, last);
    // For speed, a small set is not asked about the East Asian blocks. Perl still is, so a gap there would show.
    const skipped = expected.split(" ").length < 1000 ? [0x3100, 0xf000] : [];
    const { fromCodePoint } = String;
    let found = "";
    for (let codePoint = 0; codePoint <= last; codePoint++) {
      if (codePoint === skipped[0]) codePoint = skipped[1];
      const { bytes, end } = to.encode(fromCodePoint(codePoint), 0, 0);
      if (end > 0) found += `${codePoint}=${bytes.toString("hex")} `;
    }
    expectSameWords(found, expected);
  });
});

testWithPerl("each set has Perl's stand-in for a missing character", () => {
  const program = `use Encode; print join " ", map { unpack "H*", encode($_, "\\x{10FFFD}") } qw(${NAMES.join(" ")})`;
  const ours = NAMES.map((name) => Buffer.from(encode(name, "\u{10fffd}"), "latin1").toString("hex"));
  expect(ours).toEqual(perl(program).toString().split(" "));
});
