import fc from "fast-check";
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import * as synchronous from "../../src";
import { Encode, type TextOptions } from "../../src";
import { TextEditor } from "../../src/whole/TextEditor";
import { bytesOf, fileWith, inFolder } from "../support/files";
import { NULL_DEVICE, posixOnly } from "../support/platform";
import { failureOf, HALVES, listing, modeOf } from "./support";

const RUNS = { seed: 14, numRuns: Number(process.env.FUZZ_RUNS ?? 60) };
const PNG = "\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01";
const NOISE = "\x01\xe9\x02\xff\x03\x81\x04\x10\xfe".repeat(9);
const bytesIn = (encoding: string, text: string) => Buffer.from(Encode.encode(encoding, text), "latin1");

describe.each(HALVES)("the $half editText", ({ editText, readText, injectFaults }) => {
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
  ])("keeps %s", async (_, bytes, options, given, edited, expected) => {
    const path = fileWith(bytes);
    const edit = jest.fn((_text: string) => edited);
    expect([await editText(path, edit, options), edit.mock.calls, bytesOf(path)]).toEqual([true, [[given]], expected]);
  });

  test("does not touch an unchanged file", async () => {
    const path = fileWith("a\r\n");
    const stamps = () => [path, inFolder(".")].map((name) => fs.statSync(name, { bigint: true }).ctimeNs);
    const before = stamps();
    expect([await editText(path, (text) => text), await editText(path, () => "a\r\n"), stamps()]).toEqual([
      false,
      false,
      before,
    ]);
  });

  test.each<[string, string, (text: string) => any, any, RegExp]>([
    ["bad bytes", "a\n\xff\n", (text) => `${text}b`, {}, /f: line 2, byte 2/],
    ["a character that the encoding lacks", "a", () => "€", { encoding: "latin1" }, /f: .*U\+20AC/],
    ["one that the label only reads", "a", () => "①", { encoding: "shift_jis" }, /U\+2460/],
    ["half of a pair", "\xf0\x9f\x98\x80", (text) => text[0], {}, /lone surrogate/],
    ["no result", "a", () => {}, {}, /result of edit must be a string, not undefined/],
    ["detect", "a", () => "b", { encoding: "detect" }, /"detect"/],
    ["replace", "a", () => "b", { invalid: "replace" }, /"replace"/],
    ["a bad newline", "a", () => "b", { newline: "crlf" }, /newline must be/],
    ["a bad create", "a", () => "b", { create: 1 }, /create must be/],
    ["a picture under a list", PNG, () => "b", { encoding: ["utf-8", "latin1"] }, /PNG image, which is binary/],
    ["unknown binary data under a list", NOISE, () => "b", { encoding: ["latin1"] }, /binary data/],
    ["an edit within the edit", "a", () => `${synchronous.editText(inFolder("f"), () => "b")}`, {}, /EDEADLK/],
  ])("refuses %s, and lets go of the file", async (_, bytes, edit, options, message) => {
    const path = fileWith(bytes, "f");
    await expect(editText(path, edit, options)).rejects.toThrow(message);
    expect([bytesOf(path), fs.readdirSync(inFolder("."))]).toEqual([bytes, ["f"]]);
    expect(await editText(path, () => "new", { encoding: "latin1" })).toBe(true);
  });

  test("refuses what is not a file", async () => {
    const edit = jest.fn();
    const paths = [inFolder("missing"), inFolder("."), NULL_DEVICE];
    const codes = await Promise.all(paths.map(async (path) => (await failureOf(editText(path, edit))).code));
    expect([codes, edit.mock.calls, fs.readdirSync(inFolder("."))]).toEqual([["ENOENT", "EISDIR", "EINVAL"], [], []]);
  });

  test("changes only the edited place of a long file", async () => {
    const half = Buffer.from("größe 😀\r\n".repeat(30_000), "utf16le");
    const around = (word: string) => Buffer.concat([half, Buffer.from(word, "utf16le"), half]);
    const path = fileWith(around("old"));
    await editText(path, (text) => text.replace("old", "newer\n"));
    expect(fs.readFileSync(path).equals(around("newer\r\n"))).toBe(true);
  });

  test("changes no earlier byte by appending, if the encoding is not named", async () => {
    const encodings = fc.constantFrom("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE");
    const texts = fc.string({ unit: fc.constantFrom("word", "é", "😀", "\n", "\r\n", "\r") });
    const property = fc.asyncProperty(encodings, fc.constantFrom("", "\ufeff"), texts, async (encoding, mark, text) => {
      const old = bytesIn(encoding, `${mark}the first line${text}`);
      const path = fileWith(old);
      await editText(path, (text) => `${text}énd\n`, { sync: false });
      expect(fs.readFileSync(path).subarray(0, old.length)).toEqual(old);
      expect(await readText(path)).toBe(`the first line${text.replace(/\r\n?/g, "\n")}énd\n`);
    });
    await fc.assert(property, RUNS);
  });

  test.each<[string, string, string, TextOptions, RegExp]>([
    ["a compressed file", gzipSync("a").toString("latin1"), "", {}, /gzip file: decompress it before you edit it$/],
    ["a stray byte", "\xc3\xa9\xc3\xa9\xc3\xa9 \xff\n", "", {}, /stray byte; repair the file before you edit it$/],
    ["a cut character", "\xc3\xa9\xc3\xa9\xe6\x97", "", {}, /cut off.*; repair the file before you edit it$/],
    ["bad UTF-16", "\xff\xfe\0\xdca\0", "", {}, /; pass another \{ encoding \}$/],
    ["a character that cannot be written", "a", "€", { encoding: "latin1" }, /; pass another \{ encoding \}$/],
  ])("gives for %s only advice that it would accept", async (_, bytes, added, options, advice) => {
    await expect(editText(fileWith(bytes), (text) => text + added, options)).rejects.toThrow(advice);
  });

  describe("with create", () => {
    test("edits a missing file as empty, and makes it only if there is text", async () => {
      const path = inFolder("f");
      const options = { create: true, encoding: "utf-16le", bom: true, newline: "\r\n", permissions: 0o400 };
      expect([await editText(path, (text) => text, options), listing()]).toEqual([false, []]);
      const edit = jest.fn((_text: string) => `${listing().length}\n`);
      expect([await editText(path, edit, options), edit.mock.calls]).toEqual([true, [[""]]]);
      expect([bytesOf(path), listing(), modeOf(path) & 0o200]).toEqual(["\xff\xfe0\0\r\0\n\0", ["f"], 0]);
    });

    test.each([undefined, "EPERM"])("edits the text of whoever was first, if link fails with %s", async (code) => {
      const path = inFolder("f");
      injectFaults("link", () => code);
      const edit = jest.fn((text: string) => {
        if (text === "") fs.writeFileSync(path, "first");
        return `${text}+`;
      });
      expect([await editText(path, edit, { create: true }), edit.mock.calls]).toEqual([true, [[""], ["first"]]]);
      await editText(inFolder("g"), () => "alone", { create: true });
      expect([bytesOf(path), bytesOf(inFolder("g")), listing()]).toEqual(["first+", "alone", ["f", "g"]]);
    });

    test("makes no directory, and no file if edit throws", async () => {
      expect((await failureOf(editText(inFolder("missing/f"), () => "a", { create: true }))).code).toBe("ENOENT");
      const nested = () => `${synchronous.editText(inFolder("f"), () => "b", { create: true })}`;
      expect((await failureOf(editText(inFolder("f"), nested, { create: true }))).code).toBe("EDEADLK");
      expect(listing()).toEqual([]);
    });

    posixOnly("uses a symbolic link")("makes the target of a link", async () => {
      fs.symlinkSync("f", inFolder("link"));
      await editText(inFolder("link"), () => "new", { create: true });
      expect([bytesOf(inFolder("f")), fs.readlinkSync(inFolder("link"))]).toEqual(["new", "f"]);
    });
  });
});

test("the synchronous editText refuses a promise", () => {
  const path = fileWith("a");
  expect(() => synchronous.editText(path, (async () => "b") as any)).toThrow(/promise/);
  expect(bytesOf(path)).toBe("a");
});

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
