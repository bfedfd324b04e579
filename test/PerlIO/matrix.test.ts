import fs from "node:fs";
import { _IOFBF, IO } from "../../src";
import { fileWith, inFolder, warnings } from "../support/files";
import { STACKS } from "../support/stacks";

const SIZES = [1, 2, 3, 7, 64, 0];

function collect(next: () => string | undefined) {
  const parts: string[] = [];
  for (let part; (part = next());) parts.push(part);
  return parts;
}

const inGroups = (text: string, size: number) => text.match(new RegExp(`[^]{1,${size}}`, "gu"));
const linesOf = (text: string) => text.match(/[^\n]*\n|[^\n]+/g);

/** Each way to read, with what it should make of a text. */
const STYLES: [string, (file: IO.File) => unknown, (text: string) => unknown][] = [
  ["getline", (file) => collect(() => file.getline()), linesOf],
  ["getline after eof", (file) => collect(() => (file.eof() ? undefined : file.getline())), linesOf],
  ["getlines", (file) => file.getlines(), linesOf],
  ["iterator", (file) => [...file], linesOf],
  ["lines", (file) => [...file.lines()], (text) => text.split("\n")],
  ["getc", (file) => collect(() => file.getc()), (text) => [...text]],
  ["read", (file) => collect(() => file.read(5)), (text) => inGroups(text, 5)],
  ["records", (file) => [...file.lines({ separator: 3 })], (text) => inGroups(text, 3)],
  ["long separator", (file) => [...file.lines({ separator: "-a-" })], (text) => text.split("-a-")],
  ["paragraphs", (file) => [...file.lines({ separator: "" })], (text) => text.replace(/^\n+/, "").split(/\n\n+/)],
  ["slurp", (file) => file.slurp(), (text) => text],
];

describe.each(STACKS)("under '$layers'", ({ layers, letters, encode, newlines }) => {
  const word = letters.join("");
  const text = `\n${word}\n--a-a-${word.repeat(9)}\n\n\n${[...letters].reverse().join("\n")}-a--a-b`;
  const contents = encode(text.replaceAll("\n", newlines.at(-1) === "\r\n" ? "\r\n" : newlines[0]));

  function open(path: string, mode: string, size: number) {
    const file = new IO.File(path, mode + layers);
    file.setvbuf(undefined, _IOFBF, size);
    return file;
  }

  test.each(STYLES)("%s gives the same at every buffer size", (_, read, expected) => {
    const path = fileWith(contents);
    for (const size of SIZES) {
      using file = open(path, "<", size);
      expect(read(file)).toEqual(expected(text));
      expect(file.tell()).toBe(contents.length);
    }
    expect(warnings).toEqual([]);
  });

  test("a pipe that trickles gives the same lines", () => {
    const readSync = fs.readSync;
    jest.spyOn(fs, "readSync").mockImplementation(((fd, buffer, at) => readSync(fd, buffer, at, 1, null)) as any);
    using pipe = new IO.File(["cat", fileWith(contents)], `-|${layers}`);
    expect(pipe.getlines()).toEqual(linesOf(text));
    expect(pipe.tell()).toBe(contents.length);
  });

  test("a file in memory gives the same lines", () => {
    using file = new IO.File({ value: contents.toString("latin1") }, `<${layers}`);
    expect(file.getlines()).toEqual(linesOf(text));
  });

  test("printing one UTF-16 unit at a time gives the same bytes at every buffer size", () => {
    for (const size of SIZES) {
      const path = inFolder();
      const file = open(path, ">", size);
      for (const unit of text.split("")) file.print(unit);
      file.close();
      expect(fs.readFileSync(path)).toEqual(encode(text.replaceAll("\n", newlines[0])));
    }
  });

  test.each(["file", "pipe"])("binmode in the middle of a %s leaves exactly the unread bytes", (kind) => {
    const path = fileWith(contents);
    for (const size of SIZES) {
      using file = kind === "file" ? new IO.File(path, `<${layers}`) : new IO.File(["cat", path], `-|${layers}`);
      file.setvbuf(undefined, _IOFBF, size);
      const head = file.read(letters.length + 4)!;
      file.eof();
      file.binmode();
      const taken = encode(head.replaceAll("\n", newlines.includes("\r\n") ? "\r\n" : "\n")).length;
      expect(file.slurp()).toBe(contents.toString("latin1", taken));
    }
  });
});
