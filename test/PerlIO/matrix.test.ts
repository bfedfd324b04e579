import fs from "node:fs";
import { Readable } from "node:stream";
import { IO } from "../../src";
import { all, onBoth } from "../support/drivers";
import { fileWith, inFolder, warnings } from "../support/files";
import { STACKS } from "../support/stacks";

const SIZES = [1, 2, 3, 7, 64, 0];

async function collect(next: () => any) {
  const parts: string[] = [];
  for (let part; (part = await next());) parts.push(part);
  return parts;
}

const inGroups = (text: string, size: number) => text.match(new RegExp(`[^]{1,${size}}`, "gu"));
const linesOf = (text: string) => text.match(/[^\n]*\n|[^\n]+/g);

/** Each way to read, with what it should make of a text. */
const STYLES: [string, (file: any) => unknown, (text: string) => unknown][] = [
  ["getline", (file) => collect(() => file.getline()), linesOf],
  ["getline after eof", (file) => collect(async () => ((await file.eof()) ? undefined : file.getline())), linesOf],
  ["getlines", (file) => file.getlines(), linesOf],
  ["iterator", (file) => all(file), linesOf],
  ["lines", (file) => all(file.lines()), (text) => text.split("\n")],
  ["getc", (file) => collect(() => file.getc()), (text) => [...text]],
  ["read", (file) => collect(() => file.read(5)), (text) => inGroups(text, 5)],
  ["records", (file) => all(file.lines({ separator: 3 })), (text) => inGroups(text, 3)],
  ["long separator", (file) => all(file.lines({ separator: "-a-" })), (text) => text.split("-a-")],
  ["paragraphs", (file) => all(file.lines({ separator: "" })), (text) => text.replace(/^\n+/, "").split(/\n\n+/)],
  ["slurp", (file) => file.slurp(), (text) => text],
];

describe.each(onBoth(STACKS))("$driver, under '$layers'", ({ driver, open, layers, letters, encode, newlines }) => {
  const word = letters.join("");
  const text = `\n${word}\n--a-a-${word.repeat(9)}\n\n\n${[...letters].reverse().join("\n")}-a--a-b`;
  const contents = encode(text.replaceAll("\n", newlines.at(-1) === "\r\n" ? "\r\n" : newlines[0]));

  test.each(STYLES)("%s gives the same at every buffer size", async (_, read, expected) => {
    const path = fileWith(contents);
    for (const size of SIZES) {
      await using file = await open(path, `<${layers}`, size);
      expect(await read(file)).toEqual(expected(text));
      expect(await file.tell()).toBe(contents.length);
    }
    expect(warnings).toEqual([]);
  });

  test("a pipe that trickles gives the same lines", async () => {
    const readSync = fs.readSync;
    jest.spyOn(fs, "readSync").mockImplementation(((fd, buffer, at) => readSync(fd, buffer, at, 1, null)) as any);
    await using pipe = await open(["cat", fileWith(contents)], `-|${layers}`);
    expect(await pipe.getlines()).toEqual(linesOf(text));
    expect(await pipe.tell()).toBe(contents.length);
  });

  if (driver === "synchronous") {
    test("a file in memory gives the same lines", () => {
      using file = new IO.File({ value: contents.toString("latin1") }, `<${layers}`);
      expect(file.getlines()).toEqual(linesOf(text));
    });
  } else {
    test.each(STYLES)("%s gives the same from a stream of single bytes", async (_, read, expected) => {
      await using file = await open(Readable.from([...contents].map((byte) => Buffer.of(byte))), `<${layers}`);
      expect(await read(file)).toEqual(expected(text));
      expect(await file.tell()).toBe(contents.length);
    });
  }

  test("printing one UTF-16 unit at a time gives the same bytes at every buffer size", async () => {
    for (const size of SIZES) {
      const path = inFolder();
      const file = await open(path, `>${layers}`, size);
      for (const unit of text.split("")) await file.print(unit);
      await file.close();
      expect(fs.readFileSync(path)).toEqual(encode(text.replaceAll("\n", newlines[0])));
    }
  });

  test.each(["file", "pipe"])("binmode in the middle of a %s leaves exactly the unread bytes", async (kind) => {
    const path = fileWith(contents);
    for (const size of SIZES) {
      await using file = await (kind === "file"
        ? open(path, `<${layers}`, size)
        : open(["cat", path], `-|${layers}`, size));
      const head = await file.read(letters.length + 4);
      await file.eof();
      await file.binmode();
      const taken = encode(head.replaceAll("\n", newlines.includes("\r\n") ? "\r\n" : "\n")).length;
      expect(await file.slurp()).toBe(contents.toString("latin1", taken));
    }
  });
});
