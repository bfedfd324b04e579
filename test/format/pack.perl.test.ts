import fc from "fast-check";
import { pack } from "../../src/format/pack/pack";
import { unpack } from "../../src/format/pack/unpack";
import { onWarn } from "../../src/base/warnings";
import { testWithPerl } from "../support/perl";
import { askPerl, differences, joined, pieces, portable, runs, type Scalar } from "./support";

beforeAll(() => void onWarn(() => {}));

const words = (list: string) => pieces(...list.split(" "));
const count = pieces("", "", "", "", "0", "1", "2", "3", "5", "9", "*", "*", "[2]", "[n]", "[a3 x!4]", "[(b9)2 X]");
const ordered = joined(words("s S i I l L q Q j J f d F s! S! i! I! l! L!"), pieces("", "", "<", ">"));
const multiByte = fc.oneof(ordered, words("n N v V n! N! v! V!"));
const singleUnit = words("a A Z a A Z b B h H c C W U w u");
const move = words("x x X x! X! @ @! . .!");
const length = joined(words("C C c W w A1 a2 Z2 . U"), pieces("/", " / "));
const blank = pieces(" ", " ", "", "\n", " # (comment\n");

/** Templates whose data is held by `letter`s. */
function templates(letter: fc.Arbitrary<string>, prefix: fc.Arbitrary<string>): fc.Arbitrary<string> {
  const { list } = fc.letrec<{ list: string; item: string; group: string }>((tie) => ({
    list: fc.array(joined(tie("item"), blank), { minLength: 1, maxLength: 4 }).map((items) => items.join("")),
    group: joined(pieces("("), tie("list"), pieces(")", ")", ")", ")<", ")>")),
    item: fc.oneof(
      { maxDepth: 3 },
      { weight: 10, arbitrary: joined(prefix, letter, count) },
      { weight: 3, arbitrary: joined(move, count) },
      { weight: 1, arbitrary: words("U0 C0") },
      { weight: 1, arbitrary: joined(words("C/ c/ A1/"), words("(a2) (C) (Cx)"), pieces("", "*")) },
      { weight: 2, arbitrary: joined(length, fc.oneof(letter, words("a A Z x")), pieces("", "*", "*", "2")) },
      { weight: 2, arbitrary: joined(tie("group"), pieces("", "0", "2", "3", "*")) },
    ),
  }));
  // Perl only finds a clash of byte orders in a part that it runs.
  return fc.tuple(list, pieces("<", ">")).map(([template, order]) => template.replace(/[<>]/g, order));
}

const strings = (...units: string[]) => fc.string({ unit: pieces(...units), maxLength: 24, size: "max" });
const BYTES = [..."\0\0\x01\x02\x03 \n12aF#M`\x7f\x80\x85\xa0\xa9\xc3\xe9\xff", "\xc3\xa9", "\xe2\x82\xac"];
const byteStrings = strings(...BYTES);
const wideStrings = strings(...BYTES, "€", "\u0141", "\u2003", "😀", "\ud800");
const NUMERALS = "12abc|  7|-3.9|+5|1e2|0x1f|.5|-0|1e400|inf| -Inf|nan|18446744073709551615|-9223372036854775809";
const scalars: fc.Arbitrary<Scalar> = fc.oneof(
  { weight: 8, arbitrary: fc.integer({ min: -3, max: 300 }) },
  { weight: 3, arbitrary: byteStrings },
  { weight: 1, arbitrary: wideStrings },
  { weight: 1, arbitrary: fc.constantFrom(true, false, undefined, 0x20ac, 0x1f600, 1.5, -0.5) },
);
const extremes: fc.Arbitrary<Scalar> = fc.oneof(
  fc.double(),
  fc.maxSafeInteger(),
  fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n),
  fc.bigInt(0n, 2n ** 90n).map(String),
  pieces(...NUMERALS.split("|")),
);

const codePoints = (text: string) => Array.from(text, (char) => char.codePointAt(0));

/** Perl warns of malformed UTF-8 unasked, and some counts keep it busy for hours. */
const GUARD = "local $SIG{__WARN__} = sub {}; alarm 20;";

function comparePack(cases: [string, Scalar[]][]): string[] {
  const answers = askPerl(
    `${GUARD}
     my $packed = pack text_from(shift), map { ref $_->[0] ? text_from(pack "W*", @{ $_->[0] }) : scalar_from($_) } @_;
     die if $packed =~ /[^\\0-\\x{10FFFF}]/;
     join " ", map ord, split //, $packed`,
    cases.map(([template, values]) => [
      template,
      ...values.map((v) => (typeof v === "string" ? [codePoints(v)] : portable(v))),
    ]),
  );
  return differences(cases, answers, ([template, values]) => codePoints(pack(template, ...values)).join(" "));
}

/** Perl's `U` makes up codes from some malformed UTF-8, and Perl repeats a group however far past the data. */
function isKnownDifference(template: string, data: string): boolean {
  const warn = jest.fn();
  const previous = onWarn(warn);
  try {
    unpack(template, data);
  } catch (error) {
    if (String(error).includes("far beyond the data")) warn();
  }
  onWarn(previous);
  return warn.mock.calls.length > 0;
}

/** Perl gives a large `w` as a string of digits, so a value is compared by its text, and a double by its bits. */
function compareUnpack(all: [string, string][]): string[] {
  const cases = all.filter((one) => !isKnownDifference(...one));
  const answers = askPerl(
    `use B; ${GUARD}
     [map {
       my $flags = B::svref_2object(\\$_)->FLAGS;
       !defined $_ ? join(" ", map ord, split //, "undefined") : $flags & (B::SVf_POK | B::SVf_IOK) ? join(" ", map ord, split //) : $_ != $_ ? "NaN" : ["" . unpack "H*", pack "d>", $_]
     } unpack text_from($_[0]), text_from(pack "W*", @{ $_[1] })]`,
    cases.map(([template, data]) => [template, codePoints(data)]),
  ) as ((string | string[])[] | null)[];
  const expected = answers.map((values) =>
    values === null
      ? null
      : values.map((value) => {
          if (value === "NaN") return value;
          if (Array.isArray(value)) return String(Buffer.from(value[0], "hex").readDoubleBE());
          return value === "" ? "" : String.fromCodePoint(...value.split(" ").map(Number));
        }),
  );
  return differences(cases, expected, ([template, data]) => unpack(template, data).map(String));
}

const anyLetter = fc.oneof(multiByte, singleUnit, singleUnit);
const checksum = pieces("", "", "", "", "", "", "%", "%3", "%32", "%64");

testWithPerl("pack agrees with Perl on random templates", () => {
  const cases = fc.tuple(templates(anyLetter, pieces("")), fc.array(scalars, { maxLength: 8, size: "max" }));
  expect(comparePack(fc.sample(cases, runs(4000)))).toEqual([]);
});

testWithPerl("pack reads numbers as Perl does", () => {
  const cases = fc.tuple(fc.oneof(multiByte, words("c C w w W U a* C0U")), fc.tuple(extremes));
  expect(comparePack(fc.sample(cases, runs(2000)))).toEqual([]);
});

// Perl makes a negative sum of floats positive by adding the modulus over and over, so those are left out.
testWithPerl("unpack agrees with Perl on bytes", () => {
  const inByteMode = templates(anyLetter, checksum).filter((template) => !/^U|U0|%\d*[fdF]/.test(template));
  expect(compareUnpack(fc.sample(fc.tuple(inByteMode, byteStrings), runs(4000)))).toEqual([]);
});

// Perl makes up a value for a number that text ends in the middle of, so those get data to spare.
testWithPerl("unpack agrees with Perl on text", () => {
  const whole = templates(singleUnit, checksum).filter((template) => !template.includes("@!"));
  const anyText = fc.tuple(whole, fc.oneof(byteStrings, wideStrings));
  const numbers = fc.tuple(joined(multiByte, blank, multiByte), joined(wideStrings, pieces("€".repeat(16))));
  expect(compareUnpack([...fc.sample(anyText, runs(4000)), ...fc.sample(numbers, runs(200))])).toEqual([]);
});
