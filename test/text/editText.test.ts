import fc from "fast-check";
import fs from "node:fs";
import { editText, Encode, readText, type TextOptions } from "../../src";
import { TextEditor } from "../../src/whole/TextEditor";
import { bytesOf, fileWith, inFolder, thrownBy } from "../support/files";
import { NULL_DEVICE } from "../support/platform";

const RUNS = { seed: 14, numRuns: Number(process.env.FUZZ_RUNS ?? 60) };

test.each<[string, string, TextOptions, string, string, string]>([
  ["CRLF", "a\r\nb\r\n", {}, "a\nb\n", "a\nx\ny\r\nb\n", "a\r\nx\r\ny\r\nb\r\n"],
  ["CR", "a\rb", {}, "a\nb", "a\nb\n", "a\rb\r"],
  ["LF, whatever the options say", "a\n", { newline: "\r\n", bom: true }, "a\n", "a\nb\n", "a\nb\n"],
  ["mixed line ends", "a\r\nb\nc\r", {}, "a\r\nb\nc\r", "A\r\nb\nC\r", "A\r\nb\nC\r"],
  ["CRLF under keep", "a\r\n", { newline: "keep" }, "a\r\n", "a\r\nb\n", "a\r\nb\n"],
  ["no line end", "a", { newline: "\r\n" }, "a", "a\n", "a\r\n"],
  ["an empty file", "", { encoding: "utf-16", newline: "\r" }, "", "\n", "\xfe\xff\0\r"],
  ["only a mark", "\xff\xfe", {}, "", "a", "\xff\xfea\0"],
  ["a mark, when emptied", "\xef\xbb\xbfa", {}, "a", "", "\xef\xbb\xbf"],
  ["no mark", "a\0\n\0", { encoding: "utf-16" }, "a\n", "é\n", "\xe9\0\n\0"],
  [
    "inner marks and Ctrl-Z",
    "a\r\n\xef\xbb\xbfb\x1a",
    {},
    "a\n\ufeffb\x1a",
    "A\n\ufeffB\x1a",
    "A\r\n\xef\xbb\xbfB\x1a",
  ],
  ["the one of a list that fits", "\xe9", { encoding: ["utf-8", "cp1252"] }, "é", "é€", "\xe9\x80"],
  ["whole surrogate pairs", "\xf0\x9f\x98\x80", {}, "😀", "😁", "\xf0\x9f\x98\x81"],
  ["second codes", "\x87\x90a\x87\x90", { encoding: "cp932" }, "≒a≒", "≒≒b≒", "\x87\x90\x81\xe0b\x87\x90"],
  ["what a label reads and does not write", "a\x87\x40b", { encoding: "shift_jis" }, "a①b", "A①B", "A\x87\x40B"],
  [
    "old shifts",
    "\x1b$@F|\x1b(J \x1b$@F|F|\x1b(J \x1b$@F|\x1b(J",
    { encoding: "iso-2022-jp" },
    "日 日日 日",
    "日 日本 日",
    "\x1b$@F|\x1b(J \x1b$BF|K\\\x1b(B \x1b$@F|\x1b(J",
  ],
  ["a last shift that is not undone", "\x1b$BF|", { encoding: "iso-2022-jp" }, "日", "日a", "\x1b$BF|\x1b(Ba"],
  ["a last run of UTF-7", "+AOk", { encoding: "utf-7" }, "é", "éa", "+AOk-a"],
  ["one preamble", "\x1b$)Ca", { encoding: "iso-2022-kr" }, "a", "a가", "\x1b$)Ca\x0e0!\x0f"],
])("editText keeps %s", (_, bytes, options, given, edited, expected) => {
  const path = fileWith(bytes);
  const edit = jest.fn((_text: string) => edited);
  expect([editText(path, edit, options), edit.mock.calls, bytesOf(path)]).toEqual([true, [[given]], expected]);
});

test("an unchanged file is not touched", () => {
  const path = fileWith("a\r\n");
  const stamps = () => [path, inFolder(".")].map((name) => fs.statSync(name, { bigint: true }).ctimeNs);
  const before = stamps();
  expect([editText(path, (text) => text), editText(path, () => "a\r\n"), stamps()]).toEqual([false, false, before]);
});

test.each<[string, string, (text: string) => any, any, RegExp]>([
  ["bad bytes", "a\n\xff\n", (text) => `${text}b`, {}, /f: line 2, byte 2/],
  ["a character that the encoding lacks", "a", () => "€", { encoding: "latin1" }, /f: .*U\+20AC/],
  ["one that the label only reads", "a", () => "①", { encoding: "shift_jis" }, /U\+2460/],
  ["half of a pair", "\xf0\x9f\x98\x80", (text) => text[0], {}, /lone surrogate/],
  ["no result", "a", () => {}, {}, /result of edit must be a string, not undefined/],
  ["a promise", "a", async () => "b", {}, /promise/],
  ["detect", "a", () => "b", { encoding: "detect" }, /"detect"/],
  ["replace", "a", () => "b", { invalid: "replace" }, /"replace"/],
  ["a bad newline", "a", () => "b", { newline: "crlf" }, /newline must be/],
  ["an edit within the edit", "a", () => `${editText(inFolder("f"), () => "b")}`, {}, /EDEADLK/],
])("editText refuses %s, and lets go of the file", (_, bytes, edit, options, message) => {
  const path = fileWith(bytes, "f");
  expect(() => editText(path, edit, options)).toThrow(message);
  expect([bytesOf(path), fs.readdirSync(inFolder("."))]).toEqual([bytes, ["f"]]);
  expect(editText(path, () => "new", { encoding: "latin1" })).toBe(true);
});

test("editText refuses what is not a file", () => {
  const edit = jest.fn();
  const codes = [inFolder("missing"), inFolder("."), NULL_DEVICE].map(
    (path) => thrownBy(() => editText(path, edit)).code,
  );
  expect([codes, edit.mock.calls, fs.readdirSync(inFolder("."))]).toEqual([["ENOENT", "EISDIR", "EINVAL"], [], []]);
});

test("an edit in a long file changes only its own place", () => {
  const half = Buffer.from("größe 😀\r\n".repeat(30_000), "utf16le");
  const around = (word: string) => Buffer.concat([half, Buffer.from(word, "utf16le"), half]);
  const path = fileWith(around("old"));
  editText(path, (text) => text.replace("old", "newer\n"));
  expect(fs.readFileSync(path).equals(around("newer\r\n"))).toBe(true);
});

const bytesIn = (encoding: string, text: string) => Buffer.from(Encode.encode(encoding, text), "latin1");
const LETTERS = [..."ab+-~ éßЖאก日本語가中≒😀\ufeff\x1a"];
/** Plain UTF-16 and UTF-32 would mark each piece, MIME is for headers, and the raw sets have no line ends. */
const ENCODINGS = Encode.encodings(":all").filter(
  (name) => !/^(?:MIME|UTF-(?:16|32)$)/.test(name) && Encode.decode(name, Encode.encode(name, "a\r\n")) === "a\r\n",
);

describe.each(ENCODINGS)("in %s", (encoding) => {
  const letters = LETTERS.filter((letter) => Encode.decode(encoding, Encode.encode(encoding, letter)) === letter);
  const textOf = (ends: string[]) =>
    fc.string({ unit: fc.constantFrom(...letters, ...ends), maxLength: 40, size: "max" });
  const texts = fc.subarray(["\n", "\r\n", "\r"]).chain(textOf);
  const marks = fc.constantFrom("", ...letters.filter((letter) => letter === "\ufeff"));
  const editor = new TextEditor("f", { encoding });
  const literal = new TextEditor("f", { encoding, newline: "keep" });

  test("an edit that appends changes no earlier byte", () => {
    // Pieces that are encoded apart shift more often than the encoder would.
    const property = fc.property(marks, fc.array(texts, { maxLength: 2 }), textOf(["\n"]), (mark, pieces, added) => {
      const old = Buffer.concat([`${mark}a`, ...pieces].map((piece) => bytesIn(encoding, piece)));
      const draft = editor.open(old);
      const bytes = draft.bytesFor(draft.text + added) ?? old;
      expect(bytes.toString("hex", 0, old.length)).toBe(old.toString("hex"));
      expect(editor.open(bytes).text).toBe(draft.text + added);
    });
    fc.assert(property, RUNS);
  });

  test("any edit reads back as it was made", () => {
    const property = fc.property(texts, texts, texts, texts, (start, removed, added, end) => {
      const old = bytesIn(encoding, `a${start}${removed}${end}`);
      const edited = `a${start}${added}${end}`;
      expect(literal.open(literal.open(old).bytesFor(edited) ?? old).text).toBe(edited);
    });
    fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 2 });
  });
});

test("an append to a file whose encoding is not named changes no earlier byte", () => {
  const encodings = fc.constantFrom("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE");
  const texts = fc.string({ unit: fc.constantFrom("word", "é", "😀", "\n", "\r\n", "\r") });
  const property = fc.property(encodings, fc.constantFrom("", "\ufeff"), texts, (encoding, mark, text) => {
    const old = bytesIn(encoding, `${mark}the first line${text}`);
    const path = fileWith(old);
    editText(path, (text) => `${text}énd\n`);
    expect(fs.readFileSync(path).subarray(0, old.length)).toEqual(old);
    expect(readText(path)).toBe(`the first line${text.replace(/\r\n?/g, "\n")}énd\n`);
  });
  fc.assert(property, RUNS);
});
