// `slurp` decodes a small plain file in one piece, and `print` vets item by item. Neither may show.
import fc from "fast-check";
import fs from "node:fs";
import { openText, type TextOptions } from "../../src";
import * as promises from "../../src/promises";
import { bytesOf, fileWith, inFolder, pipeFrom, thrownBy, utf8Of } from "../support/files";
import { posixOnly } from "../support/platform";

const PLAIN = ["a", "word ", "\n", "\t", ...["é", "日本", "😀"].map(utf8Of)];
const ODD = ["\r", "\r\n", "\0", "\x1a", "\x1b$B", "\x04", "\xef\xbb\xbf", "\xff\xfe", "\xe9", "\xf0\x9f"];
const OPTIONS: TextOptions[] = [
  {},
  { newline: "keep" },
  { invalid: "replace" },
  { encoding: "utf-8" },
  { encoding: "latin1" },
  { encoding: "detect" },
  { encoding: ["utf-8", "cp1252"] },
];

/** What the program can see of a file that it has read by `read`, and then again from its start. */
async function seenIn(file: any, read: (file: any) => unknown) {
  try {
    const seen = [await read(file), await file.tell(), await file.eof(), await file.textFormat()];
    return [...seen, await file.seek(0), await file.getline()];
  } catch (error: any) {
    return [error.code, error.line, error.offset];
  } finally {
    await (async () => file.close())().catch(() => {});
  }
}

test("slurp gives what the lines add up to, on both drivers", async () => {
  const piece = fc.oneof({ arbitrary: fc.constantFrom(...PLAIN), weight: 9 }, fc.constantFrom(...ODD));
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 20 }), fc.constantFrom(...OPTIONS), async (pieces, options) => {
      const path = fileWith(pieces.join(""), "short");
      const byLines = await seenIn(openText(path, "r", options), (file) => file.getlines().join(""));
      for (const open of [openText, promises.openText])
        expect(await seenIn(await open(path, "r", options), (file) => file.slurp())).toEqual(byLines);
    }),
    { seed: 18, numRuns: Number(process.env.FUZZ_RUNS ?? 400) },
  );
});

posixOnly("on Windows it could be a console")("a small plain file is not even asked what kind it is", () => {
  using file = openText(fileWith(utf8Of("Zürich\n")));
  const stats = jest.spyOn(fs, "fstatSync");
  expect([file.slurp(), stats.mock.calls]).toEqual(["Zürich\n", []]);
});

test("a file that was slurped goes on in its encoding, and counts its lines", () => {
  const path = fileWith(utf8Of("é\n"));
  const file = openText(path, "r+");
  expect(file.slurp()).toBe("é\n");
  file.printflush("ü\n");
  fs.appendFileSync(path, "\xef\xbb\xbfthree\n\xff", "latin1");
  expect([file.getline(), thrownBy(() => file.slurp()).line]).toEqual(["three\n", 4]);
  file.close();
  expect(bytesOf(path).slice(0, 6)).toBe(utf8Of("é\nü\n"));
});

test("a short pipe is slurped whole, after what was put back", () => {
  for (const before of ["", "x"]) {
    using file = openText(pipeFrom(fileWith(utf8Of("é\n"))));
    if (before) file.ungetc(before.charCodeAt(0));
    expect([file.slurp(), file.textFormat().encoding]).toEqual([`${before}é\n`, "utf-8"]);
  }
});

test("a print is refused for its own text, however many have passed", () => {
  const path = inFolder();
  const file = openText(path, "w");
  const refusal = (print: () => unknown) => (file.print("a"), file.print("b"), thrownBy(print).code);
  expect(refusal(() => file.print("x", "\ude00", 1))).toBe("EILSEQ");
  expect(refusal(() => file.printf("%s!", "\ud83d"))).toBe("EILSEQ");
  expect(refusal(() => (file.print("\ud83d"), file.print("x")))).toBe("EILSEQ");
  file.print("\ud83d", "\ude00");
  file.close();
  expect(bytesOf(path)).toBe(utf8Of("ababab😀"));
});
