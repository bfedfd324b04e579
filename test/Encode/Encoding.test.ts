import fc from "fast-check";
import { Encode, IO } from "../../src";
import { thrownBy, warnings } from "../support/files";
import { testWithPerl } from "../support/perl";
import { askPerl, seeded } from "./support";

const { decode, define_alias, encode, find_encoding, find_mime_encoding, resolve_alias } = Encode;

test("the bits of a check work alone and together", () => {
  const rest = { value: "a\xffb" };
  expect([decode("UTF-8", rest, Encode.RETURN_ON_ERR), rest.value, warnings]).toEqual(["a", "\xffb", []]);
  expect([decode("UTF-8", "a\xffb", Encode.WARN_ON_ERR), warnings.length]).toEqual(["a\ufffdb", 1]);
  expect(encode("latin1", "a€b", Encode.WARN_ON_ERR | Encode.FB_PERLQQ)).toBe("a\\x{20ac}b");
  expect(thrownBy(() => encode("latin1", "€", Encode.DIE_ON_ERR)).code).toBe("EILSEQ");
});

test.each(["latin1", "UTF-16", "MIME-B"])("the object for %s passes undefined on", (name) => {
  expect([find_encoding(name)!.encode(undefined), find_encoding(name)!.decode(null)]).toEqual([undefined, undefined]);
});

test.each([
  ["\x1bAz", "\ufffdz"],
  ["\x1b\x80z", "\ufffdz"],
  ["\x1b\x1bez", "\ufffdz"],
  ["a\x1b", "a\ufffd"],
  ["\x80z\x1be", "\ufffdz€"],
])("gsm0338 reads %j as %j", (bytes, text) => {
  expect(decode("gsm0338", bytes)).toBe(text);
});

test("find_mime_encoding knows MIME names only", () => {
  const names = ["utf-8", "US-ascii", "gbk", "IBM037", "utf8", "latin1", "cp1252", undefined];
  const found = names.map((name) => find_mime_encoding(name)?.name() ?? "none");
  expect(found.join(" ")).toBe("utf-8-strict ascii cp936 cp37 none none none none");
});

describe("MIME-Header-ISO_2022_JP", () => {
  const NAME = "MIME-Header-ISO_2022_JP";

  test("leaves ASCII words as they are", () => {
    const header = "Subject: =?ISO-2022-JP?B?GyRCRnxLXDhsGyhC?= test";
    expect([encode(NAME, "Subject: 日本語 test"), decode(NAME, header)]).toEqual([header, "Subject: 日本語 test"]);
    expect(thrownBy(() => encode(NAME, "a €", Encode.FB_CROAK)).offset).toBe(2);
  });

  testWithPerl("folds as Perl does", () => {
    const part = fc.constantFrom("日本語", "の", "word", "x".repeat(35), "Re:", " ", " ", " ", "\t", "\n", "€");
    const texts = fc.sample(fc.array(part, { minLength: 1, maxLength: 30, size: "max" }), seeded(300));
    const headers = texts.map((parts) => `a${parts.join("")}`);
    const expected = askPerl(
      `encode("${NAME}", $_->[0])`,
      headers.map((text) => [text]),
    );
    expect(headers.map((text) => encode(NAME, text))).toEqual(expected);
  });
});

describe("define_alias", () => {
  test("takes names, patterns, functions and encodings", () => {
    define_alias("Mine", "latin2", "object", find_encoding("cp437")!);
    define_alias(/^page-(\d+)$/g, '"cp$1"');
    define_alias((name) => (name === "zz" ? "mine" : undefined));
    const found = ["MINE", "object", "PAGE-1251", "page-850", "zz", "page-1"].map(resolve_alias);
    expect(found).toEqual(["iso-8859-2", "cp437", "cp1251", "cp850", "iso-8859-2", undefined]);
    using file = IO.File.fromBytes("\xb1");
    file.binmode(":encoding(mine)");
    expect(file.getc()).toBe("ą");
  });

  test("wins over an alias, and not over a canonical name or with a name that leads nowhere", () => {
    define_alias("latin1", "cp1252", "ascii", "cp1252", "latin3", "nope", "ping", "pong", "pong", "ping");
    expect(["latin1", "ASCII", "latin3", "ping"].map(resolve_alias)).toEqual([
      "cp1252",
      "ascii",
      "iso-8859-3",
      undefined,
    ]);
  });

  test("refuses what is no alias", () => {
    expect(() => define_alias(5 as any, "ascii")).toThrow("alias must be");
    expect(() => (define_alias as any)("lonely")).toThrow("name must be");
  });
});
