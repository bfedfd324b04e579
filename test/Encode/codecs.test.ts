import fc from "fast-check";
import { NAMES } from "../../src/Encode/names";
import { codec, decodeInPieces, hex, seeded } from "./support";

const CODECS = NAMES.filter((name) => !name.startsWith("MIME-"));
const SAMPLE = [..."ab1 +-&~\\\n\ufeffé€ΩЖあ日本語ｱ〜한똠中許镕丂😀𠀀"];
const charactersOf = (name: string): string[] => SAMPLE.filter((text) => codec(name).encode(text, 0, 0).end > 0);
const MULTI_BYTE = CODECS.filter((name) => charactersOf(name).some((text) => encodeInPieces(name, [text]).length > 1));

function encodeInPieces(name: string, pieces: string[]): Buffer {
  let state = 0;
  const parts = pieces.map((piece) => {
    const encoded = codec(name).encode(piece, 0, state);
    state = encoded.state;
    return encoded.bytes;
  });
  return Buffer.concat([...parts, codec(name).finish?.(state) ?? Buffer.alloc(0)]);
}

test.each([
  ["UTF-8", "61 c3a9 e282ac f09f9880 efbfbf efbbbf", "aé€😀\uffff\ufeff"],
  ["utf8", "eda080 61 edb080", "\ud800a\udc00"],
  ["UTF-16LE", "6100 3dd800de", "a😀"],
  ["UTF-16BE", "0061 d83dde00", "a😀"],
  ["UCS-2LE", "ac20", "€"],
  ["UTF-32LE", "00f60100", "😀"],
  ["UTF-32BE", "0001f600", "😀"],
  ["cp1252", "e9 80 61", "é€a"],
  ["cp37", "c8 ba", "H["],
  ["koi8-t", "80", "қ"],
  ["shiftjis", "93fa 8160 b1 5c", "日〜ｱ\\"],
  ["cp932", "8160 8740", "～①"],
  ["euc-jp", "c6fc 8eb1 8fb0a1", "日ｱ丂"],
  ["gb18030", "d6d0 81308436 9439fc36", "中¥😀"],
  ["CESU-8", "c3a9 eda0bdedb880", "é😀"],
  ["iso-2022-jp", "61 1b2442 2422 1b2842 0a", "aあ\n"],
  ["iso-2022-jp-1", "1b242844 3021 1b2842", "丂"],
  ["7bit-jis", "1b2849 31 1b2842", "ｱ"],
  ["iso-2022-kr", "1b242943 61 0e 4751 0f", "a한"],
  ["hz", "7e7e 7e7b 5650 7e7d", "~中"],
  ["UTF-7", Buffer.from("1+-1+IKwAKwDp-.+2D3eAA-").toString("hex"), "1+1€+é.😀"],
  ["UTF-7-IMAP", Buffer.from("&-~&U,BTFw-").toString("hex"), "&~台北"],
])("%s reads and writes %s", (name, bytes, text) => {
  expect(decodeInPieces(codec(name), hex(bytes))).toBe(text);
  expect(encodeInPieces(name, [text]).toString("hex")).toBe(bytes.replaceAll(" ", ""));
});

test.each([
  ["UTF-8", "e282 62 80 80 c080 eda080 f4908080 e2", "<e282>b<80><80><c080><eda080><f4908080><e2>"],
  ["UTF-8", "f880808080 80 e08080", "<f880808080><80><e08080>"],
  ["UTF-8", "80 e282ac", "<80>€"],
  ["utf8", "eda0bdedb880 eda0bd ed", "<eda0bdedb880>\ud83d<ed>"],
  ["ascii", "61 80 62", "a<80>b"],
  ["cp1252", "80 81 61", "€<81>a"],
  ["UTF-16BE", "d800 0061 dc00 d800 00", "<d800>a<dc00><d80000>"],
  ["UCS-2BE", "d83d de00", "<d83d><de00>"],
  ["UTF-32BE", "00110000 0000d800 00000061 00", "<00110000><0000d800>a<00>"],
  ["shiftjis", "81 20 ff 81", "<81> <ff><81>"],
  ["gb18030", "8431a530 0a 8130", "<84>1<a5>0\n<8130>"],
  ["iso-2022-jp", "1b 78 e9 1b2442 24 0a 2422 1b24", "<1b>x<e9><24>\nあ<1b24>"],
  ["UTF-7", Buffer.from("+2D0-a+A-b").toString("hex"), "<324430>a<41>b"],
])("%s finds the bad sequences in %s", (name, bytes, text) => {
  expect(decodeInPieces(codec(name), hex(bytes))).toBe(text);
});

test.each([
  ["UTF-8", "\udc00"],
  ["UTF-16LE", "\ud800"],
  ["UTF-32BE", "\ud800"],
  ["UTF-7", "\ud800"],
  ["UCS-2BE", "😀"],
  ["ascii", "é"],
  ["latin1", "€"],
  ["cp1252", "\ufffd"],
  ["shiftjis", "😀"],
  ["iso-2022-jp", "丂"],
  ["iso-2022-jp", "\x1b"],
])("%s stops encoding at %j", (name, lacking) => {
  const { bytes, end } = codec(name).encode(`${lacking}ab${lacking}c`, lacking.length, 0);
  expect([decodeInPieces(codec(name), bytes), end]).toEqual(["ab", lacking.length + 2]);
});

test("iso-2022-jp widens half-width katakana", () => {
  expect(decodeInPieces(codec("iso-2022-jp"), encodeInPieces("iso-2022-jp", ["ｶﾞﾊﾟｱﾞ｡"]))).toBe("ガパア゛。");
});

test("a table that loads in the middle of encoding leaves the output whole", () => {
  jest.isolateModules(() => {
    const { bytes } = require("../../src/Encode/registry").findCodec("iso-2022-jp").encode("abcあ", 0, 0);
    expect(bytes.toString()).toBe('abc\x1b$B$"');
  });
});

test.each(["gb18030", "CESU-8", "UTF-7", "UTF-8", "UTF-16BE", "UTF-32LE"])("%s carries all of Unicode", (name) => {
  let text = "";
  for (let codePoint = 0; codePoint <= 0x10ffff; codePoint += codePoint < 0x10000 ? 1 : 0xff) {
    if ((codePoint < 0xd800 || codePoint > 0xdfff) && codePoint !== 0xe5e5) text += String.fromCodePoint(codePoint);
  }
  expect(decodeInPieces(codec(name), encodeInPieces(name, [text])) === text).toBe(true);
});

test.each([
  ["UTF-8", "é日😀a", "ff"],
  ["UTF-16LE", "😀a", "00dc"],
  ["ascii", "a", "80"],
  ["cp1252", "é", "81"],
  ["cp1252", "€", "81"],
  ["euc-jp", "日a", "ff"],
])("%s finds a bad sequence far into %s", (name, unit, bad) => {
  for (const count of [409, 410, 682, 683, 4095, 4096, 4097, 9000]) {
    const text = unit.repeat(count);
    const good = encodeInPieces(name, [text]);
    expect(decodeInPieces(codec(name), Buffer.concat([good, hex(bad), good]))).toBe(`${text}<${bad}>${text}`);
  }
});

test.each(MULTI_BYTE)("%s gives the text back wherever it is cut", (name) => {
  const alphabet = charactersOf(name).filter((text) => text !== "ｱ" || !name.startsWith("iso-2022-jp"));
  const exact = alphabet.filter((text) => decodeInPieces(codec(name), encodeInPieces(name, [text])) === text);
  // The Windows sets write a few characters as a look-alike.
  if (!name.startsWith("cp9")) expect(exact).toEqual(alphabet);
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...exact), { maxLength: 30, size: "max" }), (characters) => {
      const text = characters.join("");
      const bytes = encodeInPieces(name, [text]);
      const cuts = [...bytes.keys()];
      const results = [[], cuts, ...cuts.map((cut) => [cut])].map((at) => decodeInPieces(codec(name), bytes, at));
      expect([...new Set(results)]).toEqual([text]);
      expect(decodeInPieces(codec(name), encodeInPieces(name, characters))).toBe(text);
      if (codec(name).byteLength) expect(codec(name).byteLength!(text)).toBe(bytes.length);
    }),
    seeded(25),
  );
});

const FRAGMENTS =
  "1b 1b2442 1b2842 1b2849 1b242844 0e 0f 7e 7e7b 2b 26 2d 324430 41 00 d8 dc eda0bd edb880 e282 8130 8f";
const noise = fc
  .array(fc.oneof(fc.constantFrom(...FRAGMENTS.split(" ").map(hex)), fc.uint8Array({ maxLength: 4 })), {
    maxLength: 30,
  })
  .map((parts) => Buffer.concat(parts));

test.each(CODECS)("%s gets through any bytes, the same way however they are cut", (name) => {
  const from = codec(name);
  fc.assert(
    fc.property(noise, (bytes) => {
      expect(decodeInPieces(from, bytes, [...bytes.keys()])).toBe(decodeInPieces(from, bytes));
      const { text, end } = from.decode(bytes, 0, bytes.length, 0, false);
      if (from.byteLength) expect(from.byteLength(text)).toBe(end);
    }),
    seeded(40),
  );
});
