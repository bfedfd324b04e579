import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { pack } from "../../src/format/pack/pack";
import { unpack } from "../../src/format/pack/unpack";
import { onWarn } from "../../src/base/warnings";
import { joined, pieces, runs } from "./support";

let warnings: string[];
beforeEach(() => {
  warnings = [];
  onWarn((message) => warnings.push(message));
});

describe("both ways", () => {
  test.each<[string, (string | number | bigint)[], string]>([
    ["N n C x A8 a4", [1, 2, 255, "tea", "pot\0"], "\0\0\0\x01\0\x02\xff\0tea     pot\0"],
    ["c n! v! N! V!", [-1, -2, -2, -3, -3], "\xff\xff\xfe\xfe\xff\xff\xff\xff\xfd\xfd\xff\xff\xff"],
    ["(s l!)> s<", [1, -2, 3], "\0\x01\xff\xff\xff\xff\xff\xff\xff\xfe\x03\0"],
    ["Q>2", [2 ** 53 - 1, 2n ** 53n], "\0\x1f\xff\xff\xff\xff\xff\xff\0\x20\0\0\0\0\0\0"],
    ["q>2", [1 - 2 ** 53, -(2n ** 63n)], "\xff\xe0\0\0\0\0\0\x01\x80\0\0\0\0\0\0\0"],
    ["f> d<", [1.5, -0], "\x3f\xc0\0\0\0\0\0\0\0\0\0\x80"],
    ["Z4 Z*", ["ab", "c"], "ab\0\0c\0"],
    ["b3 B3 h3 H3", ["110", "110", "1af", "1af"], "\x03\xc0\xa1\x0f\x1a\xf0"],
    ["w3", [0, 300, 2n ** 70n], "\0\x82\x2c\x81" + "\x80".repeat(9) + "\0"],
    ["u", ["tea\xff"], "$=&5A_P``\n"],
    ["n/a* C/(A2)", ["tea", "a", "b"], "\0\x03tea\x02a b "],
    ["C x![N] C x[n2] C", [1, 2, 3], "\x01\0\0\0\x02\0\0\0\0\x03"],
    ["a (@2 a)2", ["a", "b", "c"], "a\0\0b\0\0c"],
    ["C # one\n , C", [1, 2], "\x01\x02"],
    ["U2", [0xe9, 0x1f600], "é😀"],
    ["C0 U", [0x20ac], "\xe2\x82\xac"],
    ["U0 C3", [0xe2, 0x82, 0xac], "€"],
    ["n a2 W", [0xe900, "😀\ud800", 0x20ac], "é\0😀\ud800€"],
  ])("%j", (template, values, packed) => {
    expect(pack(template, values)).toBe(packed);
    expect(unpack(template, packed)).toEqual(values);
  });
});

describe("pack", () => {
  test("takes values as Perl would", () => {
    expect(pack("C*", "65 tea", 66.9, true, null, [[-1]], 256n + 7n)).toBe("AB\x01\0\xff\x07");
    expect(pack("a* a* n A2", 0.1 + 0.2, Uint8Array.of(0xff))).toBe("0.3\xff\0\0  ");
    expect(pack("w", String(2n ** 70n))).toBe(pack("w", 2 ** 70));
    expect(pack("w", 2n ** 7000n)).toHaveLength(1001);
  });

  test("moves to where a value says", () => {
    expect(pack("a2 . a X2", "ab", 4, "c")).toBe("ab\0");
  });

  test("can be called while a value is turned into text", () => {
    expect(pack("a a*", "<", { toString: () => pack("a*", "inner") })).toBe("<inner");
  });

  test("warns of a slash that Perl overlooks", () => {
    expect(pack("(a) x0 C/a*", "a", "bc")).toBe("a\x02bc");
    expect(warnings).toEqual([]);
    expect(pack("(a) C/a*", "a", "bc")).toBe("a\0");
    expect(warnings).toEqual([expect.stringContaining("put x0 between them")]);
  });

  test.each<[string, unknown, string]>([
    ["N", NaN, "Cannot pack NaN with 'N'"],
    ["c", "-inf", "Cannot pack -Inf with 'c'"],
    ["w", -1, "Cannot compress negative numbers"],
    ["w", Infinity, "Cannot compress Inf"],
    ["w", "1e30", "Can only compress unsigned integers"],
    ["U", 0x110000, "cannot hold code point 0x110000"],
    ["U0 C", 0xe9, "Malformed UTF-8"],
    ["X", 0, "'X' outside of string"],
    [".", 1e12, "too long for a string"],
  ])("refuses %s of %p", (template, value, message) => {
    expect(() => pack(template, value as string)).toThrow(RangeError);
    expect(() => pack(template, value as string)).toThrow(message);
  });
});

describe("unpack", () => {
  test("leaves out numbers that are not there, and cuts strings short", () => {
    expect(unpack("n N a4 a", "\0\x01ab")).toEqual([1, "ab", ""]);
  });

  test("adds up checksums exactly", () => {
    expect(unpack("%C* @0 %3b* @0 %32a*", "abc\xff")).toEqual([549, 2, 549]);
    expect(unpack("%64Q*", pack("Q*", 2n ** 64n - 1n, 2 ** 53 - 1, 2 ** 53 - 1))).toEqual([2n ** 54n - 3n]);
    expect(unpack("%8d* @0 %70c", pack("d*", -1.5, -512))).toEqual([254.5, 0]);
  });

  test("gives 0 and one warning for malformed UTF-8", () => {
    expect(unpack("C0 U*", "\xe9a\x80")).toEqual([0, 97, 0]);
    expect(warnings).toEqual(["Malformed UTF-8 character in unpack\n"]);
  });

  test("reads a view into a larger array, and an array from another realm", () => {
    expect(unpack("n a*", Uint8Array.of(9, 0, 1, 97, 9).subarray(1, 4))).toEqual([1, "a"]);
    expect(unpack("n a", runInNewContext("Uint8Array.of(0, 1, 97)"))).toEqual([1, "a"]);
  });

  test("gives the same for a fixed layout, a byte array and the general way", () => {
    const item = joined(
      pieces(..."a A Z c C n V s> q Q< f d x X x! @ (Ca2) (@1C)".split(" ")),
      pieces("", "0", "2", "15"),
    );
    const outcome = (template: string, data: string | Uint8Array) => {
      try {
        return unpack(template, data);
      } catch (error) {
        return String(error);
      }
    };
    const bytes = fc.array(fc.constantFrom(0, 10, 32, 65, 128, 255), { maxLength: 80, size: "max" });
    const property = fc.property(fc.array(item, { maxLength: 5 }), bytes, (items, data) => {
      const template = items.join(" ");
      const text = String.fromCharCode(...data);
      const general = outcome(`W0 ${template}`, text);
      expect(outcome(template, text)).toEqual(general);
      expect(outcome(template, Uint8Array.from(data))).toEqual(general);
      expect(outcome(`W0 ${template}`, Buffer.from(data))).toEqual(general);
    });
    fc.assert(property, runs(1000));
  });

  test.each(["x2", "X", "@2", "N/x"])("refuses %s outside the data", (template) => {
    expect(() => unpack(template, template === "N/x" ? "\xff\xff\xff\xff" : "a")).toThrow("outside of string");
  });
});

describe("bad templates and arguments", () => {
  test.each([
    ["y", "Invalid type 'y'"],
    ["(y)0", "Invalid type 'y'"],
    ["p", "Type 'p' is not supported"],
    ["(N", "No group ending character ')'"],
    ["(N]", "Mismatched brackets"],
    ["(2N)", "()-group starts with a count"],
    ["a!", "'!' allowed only after"],
    ["n<", "'<' allowed only after"],
    ["s<>", "Can't use both"],
    ["(s<)>", "different byte-order"],
    ["a[2x]", "Malformed integer"],
    ["x[a*]", "'*' not allowed"],
    ["x[w]", "'w' not allowed"],
    ["C/2", "does not take a repeat count"],
    ["C/", "Code missing after '/'"],
  ])("%s", (template, message) => {
    for (const run of [pack, unpack]) {
      expect(() => run(template, "1")).toThrow(SyntaxError);
      expect(() => run(template, "1")).toThrow(message);
    }
  });

  test("a wrong type is named", () => {
    expect(() => pack(1 as any)).toThrow("template must be a string");
    expect(() => unpack("N", undefined as any)).toThrow("data must be a string or a Uint8Array, not undefined");
  });
});

describe("limits", () => {
  const nested = (depth: number) => `${"(".repeat(depth)}a${")".repeat(depth)}`;

  test("groups nest 100 deep and no more", () => {
    expect(pack(nested(100), "a")).toBe("a");
    expect(unpack(nested(100), "a")).toEqual(["a"]);
    for (const template of [nested(101), nested(10_000), `${"x[".repeat(10_000)}${"]".repeat(10_000)}`]) {
      expect(() => pack(template)).toThrow("Too deeply nested");
      expect(() => unpack(template, "")).toThrow("Too deeply nested");
    }
  });

  test.each(["a99999999999", `N${"9".repeat(400)}`, "x[(a99999)99999]", "(x0)2000000000", "(((a0)999)999)999"])(
    "an absurd count is refused: %.20s",
    (template) => {
      expect(() => pack(template)).toThrow(RangeError);
      expect(() => unpack(template, "")).toThrow(RangeError);
    },
  );

  test.each(["x2000000000", "N1000000000", "(a1000000)1000000", "@2000000000"])("pack refuses %s", (template) => {
    expect(() => pack(template)).toThrow("too long for a string");
  });

  test("a length in the data allocates only what is there", () => {
    const data = "\x7f\xff\xff\xff\xff\xff\xff\xffab";
    expect(unpack("Q>/a", data)).toEqual(["ab"]);
    expect(unpack("Q>/n", data)).toEqual([0x6162]);
    expect(unpack("Q>/(C)", data)).toEqual([97, 98]);
    expect(unpack("Q>/H", data)).toEqual(["6162"]);
    expect(unpack("C/(a)", "\x03a")).toEqual(["a", "", ""]);
    expect(() => unpack("Q>/(a)", data)).toThrow("far beyond the data");
    expect(() => unpack("N/(C/X)", "\xff\xff\xff\xff\0\x02")).toThrow("far beyond the data");
  });
});
