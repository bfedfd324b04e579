import fs from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { Encode, errno, IO, openText } from "../../src";
import * as promises from "../../src/promises";
import { all, DRIVERS } from "../support/drivers";
import { fileWith, pipeFrom, thrownBy } from "../support/files";
import { posixOnly } from "../support/platform";
import { type Stack, STACKS } from "../support/stacks";

const RUNS = Number(process.env.FUZZ_RUNS ?? 70);

const unicode = ["a", "b", "-", "é", "Ċ", "\u0d0a", "😀"];
const marked = (encoding: string): Stack => ({
  layers: ":text",
  letters: unicode.filter((letter) => letter !== "\u0d0a"),
  encode: (text) => iconv.encode(text, encoding, { addBOM: true }),
  newlines: [],
});
const named = (name: string, letters: string[]): Stack => ({
  layers: `:encoding(${name})`,
  letters,
  encode: (text) => Buffer.from(Encode.encode(name, text), "latin1"),
  newlines: [],
});

const ALL_STACKS = [
  ...STACKS,
  ...["utf8", "utf16le", "utf16be", "utf32le"].map(marked),
  named("UTF-16", unicode),
  named("UTF-16LE", unicode),
  named("cp37", ["a", "b", "-", "é"]),
  named("gb18030", ["a", "b", "-", "0", "日", "😀"]),
  { ...named("UTF-8", unicode), layers: ":gzip(autopop):encoding(UTF-8)" },
];

/** Each line that a forward reader gets, and the offset before it. */
function forward(path: string, layers: string, options: object) {
  using file = new IO.File(path, `<${layers}`);
  const found: { line: string; start: number }[] = [];
  let start = 0;
  for (const line of file.lines(options)) {
    found.push({ line, start });
    start = file.tell();
  }
  return found;
}

const scenes = fc.record({
  stack: fc.constantFrom(...ALL_STACKS),
  // A piece is a letter or a line end, and how often it is repeated. Long runs cross windows and blocks.
  pieces: fc.array(fc.tuple(fc.nat(11), fc.constantFrom(...Array(14).fill(1), 2, 2, 3, 40, 900)), {
    maxLength: 40,
    size: "max",
  }),
  separator: fc.constantFrom("\n", "\n", "\n", "\n", "", "-", "aa", "aba", "\n\n", "-\n"),
  chomp: fc.boolean(),
  bufferSize: fc.constantFrom(0, 0, 1, 2, 3, 7, 1000),
  probes: fc.array(fc.double({ min: 0, max: 1.1, noNaN: true }), { minLength: 4, maxLength: 4 }),
});

test.each(DRIVERS)("linesBackward and seekLine agree with lines, $driver", async ({ open }) => {
  const property = fc.asyncProperty(scenes, async ({ stack, pieces, separator, chomp, bufferSize, probes }) => {
    const alphabet = ["\n", "\r\n", "\r", "\n", ...stack.letters];
    const limit = bufferSize > 0 && bufferSize < 100 ? 40 : Infinity;
    const text = pieces.map(([index, times]) => alphabet[index % alphabet.length].repeat(Math.min(times, limit)));
    const bytes = stack.encode(text.join(""));
    const path = fileWith(bytes);
    const expected = forward(path, stack.layers, { separator, chomp });
    await using file = await open(path, `<${stack.layers}`, bufferSize);

    const found: typeof expected = [];
    for await (const line of file.linesBackward({ separator, chomp })) {
      found.push({ line, start: found.length < 30 ? await file.tell() : expected.at(-1 - found.length)!.start });
    }
    expect(JSON.stringify(found.reverse())).toBe(JSON.stringify(expected));

    for (const offset of probes.map((part) => Math.round(part * bytes.length))) {
      const isPast = offset >= bytes.length;
      const index = isPast ? expected.length : expected.findLastIndex(({ start }) => start <= offset);
      expect(await file.seekLine(offset, { separator })).toBe(isPast ? bytes.length : (expected[index]?.start ?? 0));
      expect((await file.lines({ separator, chomp }).next()).value).toBe(expected[index]?.line);
      const before = await file.linesBackward({ from: offset, separator, chomp }).next();
      expect(before.value).toBe(expected[index - 1]?.line);
    }
  });
  await fc.assert(property, { numRuns: RUNS, seed: 24 });
});

const numbered = (count: number) => Array.from({ length: count }, (_, n) => `line ${n} café`);

describe.each([
  { half: "synchronous", open: async (...args: any[]) => (openText as any)(...args) },
  { half: "asynchronous", open: (...args: any[]) => (promises.openText as any)(...args) },
])("$half", ({ open }) => {
  const failureOf = (action: () => unknown) => (async () => action())().catch((error) => error);

  test("a file of many blocks", async () => {
    const lines = numbered(20_000);
    await using file = await open(fileWith(Buffer.from(lines.join("\r\n"))));
    expect((await all(file.linesBackward())).reverse().join() === lines.join()).toBe(true);
    expect(await file.tell()).toBe(0);
  });

  test("the handle may be used between two lines", async () => {
    await using file = await open(fileWith(Buffer.from(numbered(400).join("\n"))));
    let number = 400;
    for await (const line of file.linesBackward()) {
      expect(line).toBe(`line ${--number} café`);
      if (number % 3 === 0) expect((await file.lines().next()).value).toBe(line);
      if (number % 7 === 0) await file.seek(0);
      if (number % 11 === 0) file.ungetc(120);
      if (number % 50 === 0) await file.slurp();
    }
    expect(number).toBe(0);
  });

  test("what was printed is flushed first, and a print replaces the line that was given", async () => {
    const path = fileWith("");
    await using file = await open(path, "w+");
    await file.print("one\ntwo\nsix\n");
    for await (const line of file.linesBackward()) await file.print(line.toUpperCase());
    await file.flush();
    expect(fs.readFileSync(path, "utf8")).toBe("ONE\nTWO\nSIX\n");
  });

  test.each(["\n", "--"])("bad bytes fail only their own line, with the separator %j", async (separator) => {
    await using file = await open(fileWith(["one", "tw\xff", "three", "four"].join(separator)));
    const lines = file.linesBackward({ separator });
    expect([(await lines.next()).value, (await lines.next()).value]).toEqual(["four", "three"]);
    expect(await failureOf(() => lines.next())).toMatchObject({ code: "EILSEQ", offset: 5 + separator.length });
    expect(await file.tell()).toBe(6 + 2 * separator.length);
  });

  test.each([6, 100_000])("a line of %d characters is over maxLength, and stays unread", async (length) => {
    await using file = await open(fileWith(Buffer.from(`${"x".repeat(length)}\n😀😀😀😀😀\n`)));
    const lines = file.linesBackward({ maxLength: 5 });
    expect((await lines.next()).value).toBe("😀😀😀😀😀");
    for (let tries = 0; tries < 2; tries++) {
      expect(String(await failureOf(() => lines.next()))).toMatch(/^RangeError.*longer than maxLength \(5\)/);
      expect(await file.tell()).toBe(length + 1);
    }
  });

  posixOnly("needs a sparse file")("only the end of a huge file is read", async () => {
    const path = fileWith("");
    fs.truncateSync(path, 2 ** 38);
    fs.appendFileSync(path, "\nba\xff\none\ntwo\n", "latin1");
    await using file = await open(path, "r", { encoding: "utf-8" });
    const lines = file.linesBackward();
    expect([(await lines.next()).value, (await lines.next()).value]).toEqual(["two", "one"]);
    expect(await file.seekLine(2 ** 38 + 2)).toBe(2 ** 38 + 1);
    expect((await failureOf(() => file.linesBackward({ from: 2 ** 38 + 1, maxLength: 99 }).next())).name).toBe(
      "RangeError",
    );
  });

  test.each([
    ["r:gzip", {}, gzipSync("one\n"), /gzip/],
    ["r:gzip(autopop)", {}, gzipSync("one\n"), /gzip/],
    ["r", { encoding: "iso-2022-jp" }, "one\n", /iso-2022-jp has shift states/],
    ["r", { encoding: "utf-7" }, "one\n", /shift states/],
  ])("%s with %j is ESPIPE, and nothing is consumed", async (mode, options, contents, why) => {
    await using file = await open(fileWith(contents), mode, options);
    for (const action of [() => file.seekLine(1), () => file.linesBackward().next()]) {
      expect(await failureOf(action)).toMatchObject({ code: "ESPIPE", message: expect.stringMatching(why) });
    }
    expect(await file.getline()).toBe("one\n");
  });

  test("a closed handle is EBADF, even in the middle of a loop", async () => {
    const file = await open(fileWith("1\n2\n3\n4\n5\n"));
    const lines = file.linesBackward();
    await lines.next();
    await file.close();
    expect((await failureOf(() => lines.next())).code).toBe("EBADF");
  });
});

test("a file in memory, and text after a header", () => {
  const lines = numbered(9000);
  expect([...IO.File.fromString(lines.join("\n")).linesBackward()].reverse().join() === lines.join()).toBe(true);

  using raw = new IO.File(fileWith(Buffer.concat([Buffer.from("v1\n"), Buffer.from("\ufeffa\nb", "utf16le")])), "<");
  raw.getline();
  const text = openText(raw);
  expect([[...text.linesBackward()], text.seekLine(0), text.seekLine(10)]).toEqual([["b", "a"], 3, 9]);
});

test("a handle that does not throw returns undefined from seekLine, but its iterator throws", () => {
  using pipe = pipeFrom(fileWith("one\n"));
  expect([pipe.seekLine(0), errno.is("ESPIPE")]).toEqual([undefined, true]);
  expect(thrownBy(() => pipe.linesBackward().next()).code).toBe("ESPIPE");
  using output = IO.File.new(fileWith("one\n"), ">>")!;
  expect([output.seekLine(0), errno.is("EBADF")]).toEqual([undefined, true]);
});

test("bad arguments are named", () => {
  using file = openText(fileWith(""));
  expect(() => file.seekLine(-1)).toThrow(/offset must be at least 0/);
  expect(() => file.linesBackward({ from: "1" as any })).toThrow(/from must be a number/);
  expect(() => file.linesBackward({ separator: 4 as any })).toThrow(/separator must be a string/);
  expect(() => file.linesBackward({ form: 1 } as any)).toThrow(/unknown option "form"/);
});
