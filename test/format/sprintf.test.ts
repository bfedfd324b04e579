import fc from "fast-check";
import { sprintf } from "../../src/format/sprintf";
import type { Printable } from "../../src/format/value";
import { testWithPerl } from "../support/perl";
import { askPerl, differences, joined, pieces, portable, runs, type Scalar } from "./support";

test.each<[string, Printable[], string]>([
  ["%-12s %6d %10.2f", ["widget", 42, 3.14159], "widget           42       3.14"],
  ["%5s|%-5s|%05s|%.2s", ["a", "b", "c", "def"], "    a|b    |0000c|de"],
  ["%3s|%.1s", ["😀", "😀😀"], "  😀|😀"],
  ["%c%c|%4c", [65, 0x1f600, 0x20ac], "A😀| €"],
  ["%.1c", [0x20ac], "€"],
  ["%2$s %1$s %s", ["a", "b"], "b a a"],
  ["%*d|%-*d|%*d|%.*f|%.*f", [3, 1, 3, 2, -3, 3, 1, 4, -1, 5], "  1|2  |3  |4.0|5.000000"],
  ["%*3$.*2$f", [Math.PI, 2, 6], "  3.14"],
  ["%s %s %s|%s", [["a", ["b"]], "c"], "a b c|"],
  ["%%|%3%|%y|%hf|%vs|%", [], "%|  %|%y|%hf|%vs|%"],
  ["%+d|% d|%05d|%.3d|%05.3d|%.0d", [1, 2, -3, 4, 5, 0], "+1| 2|-0003|004|  005|"],
  ["%#x %#X %#o %#b %#x", [255, 255, 8, 5, 0], "0xff 0XFF 010 0b101 0"],
  ["%u %x %hd %hhd", [-1, 2 ** 40, 70000, 200], "18446744073709551615 10000000000 4464 -56"],
  ["%d %u %d", [2n ** 63n - 1n, 1e20, -1e20], "9223372036854775807 18446744073709551615 -9223372036854775808"],
  ["%d %d %d %g", ["9007199254740993", " 12abc", "0x1f", "1e3x"], "9007199254740993 12 0 1000"],
  ["%vd|%*vx|%0v3d", ["\x01\x16", ":", "ab", "\x01\x02"], "1.22|61:62|001.002"],
  ["%.0f %.0f %.0f %.2f %.2f %.1f", [0.5, 1.5, 2.5, 0.125, 1.005, 0.45], "0 2 2 0.12 1.00 0.5"],
  ["%.0f|%.20f", [1e23, 0.1], "99999999999999991611392|0.10000000000000000555"],
  ["%e %.0E %#.0e", [1234.5, 25, 1], "1.234500e+03 2E+01 1.e+00"],
  ["%g %g %g %#g %g", [100000, 999999.5, 0.00001, 1, -0], "100000 1e+06 1e-05 1.00000 -0"],
  ["%a %A %.1a %a", [1, 0.1, 1.999, 5e-324], "0x1p+0 0X1.999999999999AP-4 0x2.0p+0 0x1p-1074"],
  ["%d %+f %5x %g", [Infinity, Infinity, NaN, "-infinity"], "Inf +Inf   NaN -Inf"],
  ["%s %d", [Buffer.from("12é", "latin1"), Buffer.from("12é", "latin1")], "12é 12"],
  ["%1$s %1$d", [{ toString: () => "No such file", valueOf: () => 2 }], "No such file 2"],
])("%s", (format, values, text) => {
  expect(sprintf(format, ...values)).toBe(text);
});

describe("limits", () => {
  test.each<[string, Printable[], string]>([
    ["%2000000000s", [], 'The width 2000000000 in "%2000000000s"'],
    ["%*d", [-1e12], 'The width 1000000000000 in "%*d"'],
    ["%.2000000000f", [], "The precision 2000000000"],
    ["%.*d", [Infinity], "The precision Infinity"],
    ["%v60000000d", ["abc"], "The total width 180000000"],
    ["%c", [-1], "not a Unicode code point"],
    ["%c", [0x110000], "not a Unicode code point"],
    ["%c", [NaN], "not a Unicode code point"],
  ])("%s of %p is refused", (format, values, message) => {
    expect(() => sprintf(format, values)).toThrow(RangeError);
    expect(() => sprintf(format, values)).toThrow(message);
  });

  test.each(["%n", "%p"])("%s is refused", (format) => {
    expect(() => sprintf(format, 1)).toThrow(`${format} is not supported`);
  });

  test("large fields work", () => {
    expect(sprintf("%1000000d", 1)).toBe(`${" ".repeat(999_999)}1`);
    expect(sprintf("%.1000000f", 0.5)).toBe(`0.5${"0".repeat(999_999)}`);
    expect(sprintf("%.1000000g|%.2000000000s", 0.5, "all")).toBe("0.5|all");
  });

  test("formats stay right when there are more than the cache holds", () => {
    for (let width = 1; width < 1200; width++) expect(sprintf(`%${width}s`, "x")).toHaveLength(width);
  });
});

const double = fc.oneof(
  fc.double(),
  fc.tuple(fc.integer(), fc.nat(12)).map(([digits, places]) => digits / 10 ** places),
  fc.tuple(fc.nat(99999), fc.nat(12)).map(([digits, bits]) => digits / 2 ** bits),
  fc.tuple(pieces("1", "9.5", "9.999995", "5"), fc.integer({ min: -30, max: 30 })).map((n) => Number(n.join("e"))),
);
const numericText = joined(
  pieces("", "", " ", "\n"),
  pieces("", "", "-", "+"),
  fc.oneof(fc.bigInt(0n, 2n ** 65n).map(String), pieces("", "0", "12", "Inf", "nan", "qnan", "1.#INF", "0x1f")),
  pieces("", "", ".", ".5", "e2", "e-", "E+400"),
  pieces("", "", " ", "x"),
);
const scalar: fc.Arbitrary<Scalar> = fc.oneof(
  double,
  fc.maxSafeInteger(),
  fc.integer({ min: -300, max: 300 }),
  fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n),
  numericText,
  fc.constantFrom("", "word", "é", "é€", "😀x😀", true, false, undefined),
);
const directive = joined(
  pieces("%"),
  fc.string({ unit: pieces(..."-+ 0#"), maxLength: 3 }),
  pieces("", "", "", "", "", "", "v", "v0"),
  pieces("", "", "1", "7", "24"),
  fc.oneof(
    pieces("", ".", ".02"),
    fc.nat(20).map((places) => `.${places}`),
    pieces("", ".60", ".400"),
  ),
  pieces("", "", "", "", "", "", "", "h", "hh", "l", "ll", "q", "L", "V", "z", "t", "j"),
  pieces(..."sssdddiuoxXbBDUOeeEfffFgggGaA%"),
);
const jumble = (alphabet: string): fc.Arbitrary<string> => fc.string({ unit: pieces(...alphabet), maxLength: 12 });

function compareWithPerl(arbitrary: fc.Arbitrary<[string, Scalar[]]>): unknown[] {
  const cases = fc.sample(arbitrary, runs(3000));
  const answers = askPerl(
    "my ($format, @values) = map scalar_from($_), @_; sprintf $format, @values",
    cases.map(([format, values]) => [format, ...values].map(portable)),
  );
  return differences(cases, answers, ([format, values]) => sprintf(format, values));
}

testWithPerl("random directives convert as in Perl", () => {
  expect(compareWithPerl(fc.tuple(directive, fc.tuple(scalar)))).toEqual([]);
});

testWithPerl("doubles round as in Perl", () => {
  const format = joined(pieces("%."), fc.nat(18).map(String), pieces(..."fffegs"));
  expect(compareWithPerl(fc.tuple(format, fc.tuple(double)))).toEqual([]);
});

testWithPerl("characters, and widths from any scalar, are as in Perl", () => {
  const format = joined(pieces("%", "%-", "%0", "%+#"), pieces("*c", "*.0c", "*.4c", "*hhc", ".*d", "*vd"));
  const count = fc.constantFrom<Scalar>(0, 6, -6, 3.9, -0.5, "7x", "x", NaN, true, undefined, 5n);
  const code = fc.constantFrom<Scalar>(0, 65, 65.9, -0.5, "66x", 233, 256, 0x20ac, 0x1f600, -1, Infinity, undefined);
  expect(compareWithPerl(fc.tuple(format, fc.tuple(count, code)))).toEqual([]);
});

testWithPerl("jumbled formats parse, and take their arguments, as in Perl", () => {
  const format = joined(pieces("%"), jumble("%%%***$$..0012-+ #vvhlsdxf"));
  const values = fc.array(fc.integer({ min: -9, max: 9 }), { maxLength: 6 });
  expect(compareWithPerl(fc.tuple(format, values))).toEqual([]);
});

test("any format ends, and throws only its own errors", () => {
  const format = joined(jumble("%%*$.0199v😀"), fc.oneof(directive, jumble("%%%*$.01-+ #vhlqcsdxoefganp")));
  fc.assert(
    fc.property(format, fc.array(scalar), (text, values) => {
      try {
        sprintf(text, values);
      } catch (error) {
        expect(String(error)).toMatch(/is too large: the limit|is not a Unicode code point|is not supported in/);
      }
    }),
    runs(2000),
  );
});
