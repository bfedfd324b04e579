import fc from "fast-check";
import * as Encode from "../../src/Encode/Encode";
import { onWarn } from "../../src/base/warnings";
import { testWithPerl } from "../support/perl";
import { askPerl, seeded } from "./support";

const { decode, encode, FB_CROAK, FB_DEFAULT, FB_HTMLCREF, FB_PERLQQ, FB_QUIET, FB_WARN, FB_XMLCREF, LEAVE_SRC } =
  Encode;

let warnings: string[];
beforeEach(() => {
  warnings = [];
  onWarn((message) => warnings.push(message));
});
afterAll(() => onWarn(undefined));

describe("check modes", () => {
  const listed = (...codes: number[]): string => `[${codes}]`;

  test.each([
    [FB_DEFAULT, "é?b?", "é€b😀"],
    [FB_QUIET, "é", "€b😀"],
    [FB_QUIET | LEAVE_SRC, "é", "é€b😀"],
    [FB_PERLQQ, "é\\x{20ac}b\\x{1f600}", "é€b😀"],
    [FB_HTMLCREF, "é&#8364;b&#128512;", "é€b😀"],
    [FB_XMLCREF, "é&#x20ac;b&#x1f600;", "é€b😀"],
    [listed, "é[8364]b[128512]", "é€b😀"],
  ])("encode with %p", (check, result, rest) => {
    const source = { value: "é€b😀" };
    expect([encode("latin1", source, check), source.value, warnings]).toEqual([result, rest, []]);
  });

  test.each([
    [FB_DEFAULT, "a\ufffdb", "a\xe2\x82b"],
    [FB_QUIET, "a", "\xe2\x82b"],
    [FB_PERLQQ, "a\\xE2\\x82b", "a\xe2\x82b"],
    [FB_HTMLCREF, "a&#226;&#130;b", "a\xe2\x82b"],
    [FB_XMLCREF, "a&#xE2;&#x82;b", "a\xe2\x82b"],
    [listed, "a[226,130]b", "a\xe2\x82b"],
  ])("decode with %p", (check, result, rest) => {
    const source = { value: "a\xe2\x82b" };
    expect([decode("UTF-8", source, check), source.value, warnings]).toEqual([result, rest, []]);
  });

  test("FB_CROAK says where", () => {
    expect(() => decode("UTF-8", "\xc3\xa9\nb\xff", FB_CROAK)).toThrow(
      expect.objectContaining({
        code: "EILSEQ",
        offset: 4,
        line: 2,
        message: 'UTF-8 "\\xFF" does not map to Unicode at byte 4',
      }),
    );
    expect(() => decode("UTF-16", "\xff\xfea\0b", FB_CROAK)).toThrow(
      'UTF-16 "\\x62" does not map to Unicode at byte 4',
    );
    expect(() => encode("ascii", "ab€", FB_CROAK)).toThrow('"\\x{20ac}" does not map to ascii at index 2');
  });

  test("FB_CROAK empties a Ref that converts", () => {
    const source = { value: "abc" };
    expect([decode("ascii", source, FB_CROAK), source.value]).toEqual(["abc", ""]);
  });

  test("FB_WARN warns and stops", () => {
    expect(decode("cp1252", "a\x81b", FB_WARN)).toBe("a");
    expect(warnings).toEqual(['cp1252 "\\x81" does not map to Unicode at byte 1\n']);
  });

  test("a character cut off by the end is not dropped", () => {
    expect([decode("shiftjis", "a\x81"), decode("UTF-16BE", "\0a\0")]).toEqual(["a\ufffd", "a\ufffd"]);
  });

  test("replacements are written in the encoding", () => {
    expect(decode("cp37", encode("cp37", "€", FB_HTMLCREF))).toBe("&#8364;");
    expect(encode("UCS-2BE", "😀")).toBe("\xff\xfd");
    expect(encode("UCS-2BE", "😀", () => "€")).toBe("\x20\xac");
    expect(encode("iso-2022-jp", "あ€あ")).toBe('\x1b$B$"\x1b(B?\x1b$B$"\x1b(B');
  });

  test("a function may itself convert", () => {
    expect(decode("UTF-8", "\xc3\xa9\x80!", (byte) => decode("cp1252", Uint8Array.of(byte)))).toBe("é€!");
  });

  testWithPerl("agree with Perl on the result and on what is left", () => {
    const call = fc.tuple(
      fc.constantFrom("encode", "decode"),
      fc.constantFrom("ascii", "cp1252", "iso-8859-7", "shiftjis", "euc-jp", "big5"),
      fc.string({ unit: fc.constantFrom(..."a\\\x81\x8f\xa4\xb1\xe9\xff") }).map((text) => `${text}\n\n`),
      fc.constantFrom(FB_DEFAULT, FB_QUIET, FB_QUIET | LEAVE_SRC, FB_PERLQQ, FB_HTMLCREF, FB_XMLCREF),
    );
    const calls = fc.sample(call, seeded(1000));
    const ours = calls.map(([operation, name, value, check]) => {
      const source = { value };
      return [Encode[operation](name, source, check), source.value];
    });
    const expression =
      "my ($do, $name, $source, $check) = @$_; [scalar Encode->can($do)->($name, $source, $check), $source]";
    expect(ours).toEqual(askPerl(expression, calls));
  });
});

test("UTF-16 and UTF-32 write a byte order mark and follow one", () => {
  expect([encode("UTF-16", "a"), encode("UTF-32", "")]).toEqual(["\xfe\xff\0a", "\0\0\xfe\xff"]);
  expect(["\xff\xfea\0", "\xfe\xff\0a", "\0a"].map((bytes) => decode("UTF-16", bytes))).toEqual(["a", "a", "a"]);
  expect(decode("UTF-16LE", "\xff\xfea\0")).toBe("\ufeffa");
});

test("from_to returns the result and sets a Ref", () => {
  const source = { value: "\x80" };
  expect([Encode.from_to(source, "cp1252", "UTF-8"), source.value]).toEqual(["\xe2\x82\xac", "\xe2\x82\xac"]);
  expect(Encode.from_to("\x80", "cp1252", "ascii", FB_XMLCREF)).toBe("&#x20ac;");
  expect(() => Encode.from_to("\xff", "UTF-8", "UTF-16", FB_CROAK)).toThrow("at byte 0");
});

test("encode_utf8 and decode_utf8 are lax", () => {
  expect([Encode.encode_utf8("é\ud800"), Encode.decode_utf8("\xed\xa0\x80")]).toEqual([
    "\xc3\xa9\xed\xa0\x80",
    "\ud800",
  ]);
});

test("undefined gives undefined, and a bad argument throws", () => {
  expect([encode("ascii", undefined), decode("ascii", null), Encode.encode_utf8(null)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(() => encode("nope", "a")).toThrow("Unknown encoding 'nope'");
  expect(() => decode("UTF-8", "€")).toThrow("Wide character");
  expect(() => encode("ascii", [] as any)).toThrow("text must be");
  expect(() => encode("ascii", "a", "croak" as any)).toThrow("check must be");
});

describe("MIME headers", () => {
  test.each([
    ["Re: =?ISO-8859-1?Q?caf=E9_x?= =?UTF-8?B?4oKs?= ok", "Re: café x€ ok"],
    ["=?utf-8?q?=E2=82?=\r\n =?utf-8?q?=AC?=", "€"],
    ["A: =?UTF-8*en?B?w6k=?=\r\n=?UTF-8?B?w6k=?=\r\n\tb", "A: é\r\né\tb"],
    ["=?HZ-GB-2312?Q?~{VP~}?=", "中"],
    ["a=?nope?Q?b?= =?ascii?Q?c?=", "a =?nope?Q?b?= c"],
  ])("decodes %j", (header, text) => {
    expect(decode("MIME-Header", header)).toBe(text);
  });

  test("a word that cannot be decoded is subject to the check", () => {
    const source = { value: "a =?UTF-8?Q?=FF?= b" };
    expect([decode("MIME-Header", source, FB_QUIET), source.value]).toEqual(["a ", "=?UTF-8?Q?=FF?= b"]);
    expect(() => decode("MIME-B", "=?UTF-8?Q?a?=", FB_CROAK)).toThrow('MIME "Q" unsupported');
    expect(() => decode("MIME-Q", "a =?nope?Q?a?=", FB_CROAK)).toThrow('Unknown charset "nope" at byte 2');
  });

  test("folds between characters", () => {
    expect(encode("MIME-Q", `${"€".repeat(8)} a`)).toBe(
      `=?UTF-8?Q?${"=E2=82=AC".repeat(7)}?=\r\n =?UTF-8?Q?=E2=82=AC_a?=`,
    );
  });

  testWithPerl("encodes as Perl does, and so does UTF-7", () => {
    const text = fc.string({ unit: fc.constantFrom(..."ab +-~_?=\né€😀"), maxLength: 80, size: "max" });
    const calls = fc.sample(fc.tuple(fc.constantFrom("MIME-Header", "MIME-B", "MIME-Q", "UTF-7"), text), seeded(300));
    expect(calls.map(([name, value]) => encode(name, value))).toEqual(askPerl("encode($_->[0], $_->[1])", calls));
  });
});

describe("guess_encoding", () => {
  const JAPANESE = ["euc-jp", "shiftjis", "7bit-jis"];
  const guess = (bytes: string, suspects: string[]): string => {
    const found = Encode.guess_encoding(bytes, ...suspects);
    return typeof found === "string" ? found : found.name();
  };

  test.each([...JAPANESE, "UTF-16", "UTF-32", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"])("finds %s", (name) => {
    expect(guess(encode(name, "a 日本語のテキスト\n"), JAPANESE)).toBe(name);
  });

  test.each([
    ["abc", "ascii"],
    ["\xef\xbb\xbfa", "utf8"],
    ["€", "utf8"],
    ["", "Empty string, empty guess"],
    ["\xb0\xb1", "Encodings too ambiguous: euc-jp or shiftjis"],
    ["\x93\xfa\n\xff", "No appropriate encodings found!"],
    ["a\0\0a", "Encodings too ambiguous: UTF-16BE or UTF-16LE"],
  ])("%j gives %s", (bytes, answer) => {
    expect(guess(bytes, JAPANESE)).toBe(answer);
  });
});

test("any input under any check ends, and throws only EILSEQ", () => {
  const fragments = [
    "=?",
    "?=",
    "utf-8?b?",
    "hz?q?",
    "=?UTF-7?Q?",
    "=4",
    "\r\n ",
    "\x1b$B",
    "+",
    "\xff",
    "\xed\xa0",
    "a",
  ];
  const bytes = fc.string({ unit: fc.constantFrom(...fragments) });
  const text = fc.string({ unit: fc.constantFrom("a", "+", "é", "ｶ", "ﾞ", "日", "\x1b", "\ud83d", "\ude00") });
  const name = fc.oneof(fc.constantFrom(...Encode.encodings()), fc.constant("MIME-Header"));
  const check = fc.constantFrom(FB_DEFAULT, FB_CROAK, FB_QUIET, FB_WARN, FB_PERLQQ, FB_HTMLCREF, FB_XMLCREF);
  const outcome = (convert: () => string): unknown => {
    try {
      return typeof convert();
    } catch (error: any) {
      return error.code ?? error;
    }
  };
  fc.assert(
    fc.property(name, bytes, text, check, (name, bytes, text, check) => {
      const allowed = check === FB_CROAK ? ["string", "EILSEQ"] : ["string"];
      expect(allowed).toContain(outcome(() => decode(name, bytes, check)));
      expect(allowed).toContain(outcome(() => encode(name, text, check)));
    }),
    seeded(2000),
  );
});
