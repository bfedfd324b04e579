import fc from "fast-check";
import { encodings, find_encoding, resolve_alias } from "../../src/Encode/Encode";
import { findCodec } from "../../src/Encode/registry";
import iconvAliases from "../../src/Encode/tables/iconv-aliases.json";
import { perl, testWithPerl } from "../support/perl";
import { askPerl, seeded } from "./support";

test.each([
  ["UTF8", "utf8"],
  ["en_US.UTF-8", "utf-8-strict"],
  ["Latin-1", "iso-8859-1"],
  ["ISO 8859-15@euro", "iso-8859-15"],
  ["WinCyrillic", "cp1251"],
  ["Shift_JIS", "shiftjis"],
  ["ucs2", "UCS-2BE"],
  ["x-mac-roman", "MacRoman"],
  ["mime-q", "MIME-Q"],
  ["GB18030", "gb18030"],
  ["csISOLatin2", "iso-8859-2"],
])("%s is %s", (alias, name) => {
  expect(resolve_alias(alias)).toBe(name);
  expect(findCodec(alias)).toBe(findCodec(name));
  expect(find_encoding(alias)).toBe(find_encoding(name));
});

test.each(["", "nope", "base64", "hex", "binary", "constructor", "__proto__", "latin99", `mac${"-".repeat(9999)}`])(
  "unknown name %#",
  (name) => {
    expect([resolve_alias(name), findCodec(name)]).toEqual([undefined, undefined]);
  },
);

test("every name but the header encodings has a codec of that name", () => {
  expect(encodings().filter((name) => findCodec(name)?.name !== name)).toEqual([
    "MIME-B",
    "MIME-Header",
    "MIME-Header-ISO_2022_JP",
    "MIME-Q",
  ]);
});

test("every alias from iconv-lite leads to an encoding", () => {
  expect(Object.keys(iconvAliases).filter((alias) => !encodings().includes(resolve_alias(alias)!))).toEqual([]);
});

test("the Unicode encodings, ASCII and Latin-1 load neither iconv-lite nor a table", () => {
  jest.isolateModules(() => {
    const forbidden = ["iconv-lite", "../../src/Encode/codecs/tabled", "../../src/Encode/tables/iconv-aliases.json"];
    for (const path of forbidden) {
      jest.doMock(path, () => {
        throw new Error(`${path} was loaded`);
      });
    }
    const { decode, encode } = require("../../src/Encode/Encode");
    for (const name of ["UTF-8", "utf8", "utf16le", "UTF-16", "UTF-32", "US-ASCII", "Latin-1"]) {
      expect(decode(name, encode(name, "a"))).toBe("a");
    }
    expect(() => decode("cp1252", "a")).toThrow("was loaded");
    for (const path of forbidden) jest.dontMock(path);
  });
});

testWithPerl("has Perl's encodings, with their MIME names", () => {
  const all = perl(`use Encode; print join " ", Encode->encodings(":all")`).toString().split(" ");
  expect(all.filter((name) => !encodings().includes(name))).toEqual([]);
  const shared = encodings().filter((name) => all.includes(name));
  const mimeNames = askPerl(
    "find_encoding($_->[0])->mime_name",
    shared.map((name) => [name]),
  );
  expect(shared.map((name) => find_encoding(name)!.mime_name() ?? null)).toEqual(mimeNames);
});

testWithPerl("resolves each spelling that Perl knows as Perl does", () => {
  const parts =
    `iso - - _ 8859 1 2 15 16 Latin win windows CP ibm 1252 437 932 949 UTF 8 7 32 le BE ucs 4 euc jp kr cn x
    mac Roman greek shift jis s big5 hk gb 2312 raw koi8 r us ascii 646 @euro tis620 uhc 65001 .`.split(/\s+/);
  const spelling = fc.array(fc.constantFrom(...parts), { maxLength: 4 }).map((chosen) => chosen.join(""));
  const spellings = [...fc.sample(spelling, seeded(5000)), ...Object.keys(iconvAliases)];
  const answers = askPerl(
    "Encode::resolve_alias($_->[0])",
    spellings.map((name) => [name]),
  );
  expect(answers.filter(Boolean).length).toBeGreaterThan(100);
  expect(spellings.filter((name, index) => answers[index] && resolve_alias(name) !== answers[index])).toEqual([]);
});
