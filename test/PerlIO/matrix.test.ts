import fs from "node:fs";
import { Readable } from "node:stream";
import { IO } from "../../src";
import { all, onBoth } from "../support/drivers";
import { fileWith, inFolder, warnings } from "../support/files";
import { isWindows, tool } from "../support/platform";
import { BYTE_STACKS, STACKS } from "../support/stacks";

/** Under Wine every call takes far longer. */
const SIZES = isWindows ? [1, 3, 0] : [1, 2, 3, 7, 64, 0];
/** Each takes a command, which is slow to start on Windows. */
const PIPE_SIZES = isWindows ? [3] : SIZES;

async function collect(next: () => any) {
  const parts: string[] = [];
  for (let part; (part = await next());) parts.push(part);
  return parts;
}

async function intoRef(file: any, length: number) {
  const ref = { value: "" };
  await file.read(ref, length);
  return ref.value;
}

/** What a read into the middle of a plain Uint8Array gives. It must touch nothing else. */
async function intoBytes(file: any, length: number) {
  const room = new Uint8Array(length + 2).fill(7);
  const count = await file.read(room, length, 1);
  if (room[0] !== 7 || room.subarray(1 + count).some((byte) => byte !== 7)) throw new Error("read outside its room");
  return Buffer.from(room.subarray(1, 1 + count)).toString("latin1");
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
  ["read into a Ref", (file) => collect(() => intoRef(file, 5)), (text) => inGroups(text, 5)],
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
    await using pipe = await open(tool("cat", fileWith(contents)), `-|${layers}`);
    expect(await pipe.getlines()).toEqual(linesOf(text));
    expect(await pipe.tell()).toBe(contents.length);
  });

  test("a file of many buffers gives the same whole, as one record, and in large blocks", async () => {
    const [long, stored] = [text.repeat(4000), Buffer.concat(Array(4000).fill(contents))];
    await using file = await open(fileWith(stored), `<${layers}`);
    const ways = [
      () => file.slurp(),
      // With no buffer, a record is read a byte at a time.
      ...(/^:unix(:utf8)?$/.test(layers) ? [] : [async () => (await all(file.lines({ separator: "absent" }))).join()]),
      async () => (await collect(() => file.read(150_001))).join(""),
      async () => (await collect(() => file.read(999))).join(""),
    ];
    for (const read of ways) {
      expect([(await read()) === long, await file.tell()]).toEqual([true, stored.length]);
      await file.seek(0);
    }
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
    for (const size of kind === "pipe" ? PIPE_SIZES : SIZES) {
      await using file = await (kind === "file"
        ? open(path, `<${layers}`, size)
        : open(tool("cat", path), `-|${layers}`, size));
      const head = await file.read(letters.length + 4);
      await file.eof();
      await file.binmode();
      const taken = encode(head.replaceAll("\n", newlines.includes("\r\n") ? "\r\n" : "\n")).length;
      expect(await file.slurp()).toBe(contents.toString("latin1", taken));
    }
  });
});

describe.each(onBoth(BYTE_STACKS))("$driver, bytes under '$layers'", ({ open, layers, letters, encode, newlines }) => {
  const lineOf = (n: number) => `${n}${letters.join("").repeat(n % 4)}\n`;
  const textOf = (lines: number) => Array.from({ length: lines }, (_, n) => lineOf(n)).join("");
  const stored = (text: string) => encode(text.replaceAll("\n", newlines[0]));
  const rest = async (file: any) => (await file.slurpBytes()).toString("latin1");

  /** Each way to read, which goes on until it gives nothing. */
  const WAYS: [string, (file: any, n: number) => unknown][] = [
    ["read into bytes", (file, n) => intoBytes(file, [1, 5, 70][n % 3])],
    ["slurpBytes", rest],
    ["slurpBytes after a line", (file, n) => (n === 0 ? file.getline() : rest(file))],
    ["bytes and lines in turn", (file, n) => (n % 2 ? file.getline() : intoBytes(file, 9))],
    [
      "bytes after ungetc",
      async (file, n) => {
        const next = await file.getc();
        if (next) file.ungetc(next.charCodeAt(0));
        return n < 5 ? intoBytes(file, 4) : rest(file);
      },
    ],
  ];

  test.each(WAYS)("%s gives the same from a file and a pipe, at every buffer size", async (_, read) => {
    const text = textOf(20);
    const path = fileWith(stored(text));
    for (const size of SIZES) {
      for (const isPipe of (size === 0 || size === 3) && PIPE_SIZES.includes(size) ? [false, true] : [false]) {
        await using file = await (isPipe
          ? open(tool("cat", path), `-|${layers}`, size)
          : open(path, `<${layers}`, size));
        let n = 0;
        expect((await collect(() => read(file, n++))).join("")).toBe(text);
        expect([await file.tell(), await file.eof()]).toEqual([stored(text).length, true]);
      }
    }
  });

  test.each(["file", "pipe"])("blocks on either side of the buffer's size come whole from a %s", async (kind) => {
    const text = textOf(20_000).repeat(12);
    const path = fileWith(stored(text));
    await using file = await (kind === "file" ? open(path, `<${layers}`) : open(tool("cat", path), `-|${layers}`));
    const lengths = [65_536, 3, 65_535, 1_200_000, 1, 200_000];
    const parts: string[] = [];
    for (const length of lengths) parts.push(await intoBytes(file, length));
    expect(parts.map((part) => part.length)).toEqual(lengths);
    expect(parts.join("") + (await rest(file)) === text).toBe(true);
  });

  test("bytes and strings are written in order at every buffer size, and the bytes may be reused at once", async () => {
    const pieces = [1, 2, 1, 9, 3, 1, 5000, 2, 1, 7, 2000, 2000, 1].map(textOf);
    for (const size of SIZES) {
      const path = inFolder();
      const file = await open(path, `>${layers}`, size);
      for (const [n, piece] of pieces.entries()) {
        const bytes = new Uint8Array(Buffer.from(`<${piece}>`, "latin1"));
        const ways = [
          () => file.write(bytes, piece.length, 1),
          () => file.print(bytes.subarray(1, -1)),
          () => file.print(piece),
        ];
        const taken = ways[(n + size) % 3]();
        bytes.fill(0);
        expect(await taken).toBe(true);
        if (n % 4 === 3) expect(await file.tell()).toBe(stored(pieces.slice(0, n + 1).join("")).length);
      }
      await file.close();
      expect(fs.readFileSync(path).equals(stored(pieces.join("")))).toBe(true);
    }
  });
});
