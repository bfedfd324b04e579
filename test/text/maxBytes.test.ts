import { text as textOf } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { IO, openText, readText, writeText } from "../../src";
import * as promises from "../../src/promises";
import { bytesOf, fileWith, inFolder, pipeFrom, thrownBy } from "../support/files";
import { failureOf } from "../promises/support";
import { saved } from "./support";

/** The lines that a handle of either half gives, and then the code of its error. */
async function linesOf(file: any) {
  const seen: string[] = [];
  try {
    for await (const line of file.lines()) seen.push(line);
  } catch (error: any) {
    seen.push(error.code);
  }
  await file.close();
  return seen;
}

/** Opens the bytes in every way that there is. */
async function* handlesOn(contents: Buffer, layers: string, options) {
  const path = fileWith(contents);
  yield openText(path, `r${layers}`, options);
  yield await promises.openText(path, `r${layers}`, options);
  yield await promises.openText(new Blob([contents]), `r${layers}`, options);
  for (const handle of [pipeFrom(path), IO.File.fromBytes(contents)]) {
    handle.binmode(layers || ":raw");
    yield openText(handle, "r", options);
  }
}

describe.each([
  ["", (bytes: Buffer) => bytes],
  [":gzip", gzipSync],
  [":gzip(autopop)", (bytes: Buffer) => bytes],
])("maxBytes under the layers '%s'", (layers, pack) => {
  test.each([
    ["utf-8", "é\x1b[0m\r", {}],
    ["utf-16le", "line\r\n", {}],
    ["utf-8", "aé\n", { encoding: ["utf-8", "cp1252"] }],
    ["cp1252", "café crème\n", { encoding: ["utf-8", "cp1252"] }],
    ["cp1252", "café crème\n", { encoding: "detect" }],
  ])("delivers the lines before the limit: %s, %j, %j", async (encoding, line, options) => {
    const size = saved(line, encoding).length;
    const lines = (count: number) => Array(count).fill(line.trimEnd());
    for (const [count, maxBytes, wanted] of [
      [3, 3 * size, lines(3)],
      [3, 0, ["EFBIG"]],
      [4, 3 * size, [...lines(3), "EFBIG"]],
      [40_000, 3 * size + 2, [...lines(3), "EFBIG"]],
    ] as const) {
      const contents = pack(saved(line.repeat(count), encoding));
      for await (const file of handlesOn(contents, layers, { ...options, maxBytes }))
        expect(await linesOf(file)).toEqual(wanted);
    }
  });
});

test("readText names the file and the limit, in both halves", async () => {
  const path = fileWith("0123456789");
  const message = `${path}: it has more than maxBytes (9) bytes (EFBIG)`;
  expect(thrownBy(() => readText(path, { maxBytes: 9 } as any)).message).toBe(message);
  expect((await failureOf(promises.readText(path, { maxBytes: 9 } as any))).message).toBe(message);
  for (const maxBytes of [10, Infinity, undefined]) expect(readText(path, { maxBytes } as any)).toBe("0123456789");
  expect(() => writeText(path, "", { maxBytes: 9 } as any)).toThrow('unknown option "maxBytes"');
});

test("every way of reading bytes meets the limit", async () => {
  const path = fileWith(Buffer.alloc(300_000, "x"));
  for (const read of [
    (file) => file.slurpBytes(),
    (file) => file.read(Buffer.alloc(200_000)),
    (file) => file.read(100_001),
    (file) => textOf(file.toReadable()),
  ]) {
    await using file = await promises.open(path, "r", { maxBytes: 100_000 });
    expect((await failureOf(read(file))).code).toBe("EFBIG");
  }
});

test("the limit outlasts changes of the layers, and applies to what a later :gzip inflates", async () => {
  const packed = gzipSync("123456789\n".repeat(10_000));
  const file = await promises.open(new Blob([packed]), "r", { maxBytes: 1000 });
  await file.binmode(":gzip:encoding(UTF-8)");
  await file.getline();
  await file.binmode();
  await promises.openText(file);
  expect([packed.length < 1000, await linesOf(file)]).toEqual([true, [...Array(99).fill("123456789"), "EFBIG"]]);
});

test("the limit is an offset: a file can be read again, and written", () => {
  const path = fileWith("one\ntwo\n");
  using file = openText(path, "r+", { maxBytes: 8 });
  expect([file.slurp(), file.seek(0), file.slurp()]).toEqual(["one\ntwo\n", true, "one\ntwo\n"]);
  file.printflush("three\n");
  file.seek(4);
  expect([file.getline(), thrownBy(() => file.getline()).code]).toEqual(["two\n", "EFBIG"]);
  expect(bytesOf(path)).toBe("one\ntwo\nthree\n");
});

test("bytesRead counts the file's own bytes, on every kind of handle, and stays after the close", () => {
  const plain = Buffer.from("line\n".repeat(50_000));
  const packed = gzipSync(plain);
  const handles = [
    [openText(fileWith(packed), "r:gzip"), packed.length],
    [openText(fileWith(plain), "r", { encoding: ["utf-8", "cp1252"] }), plain.length],
    [new IO.File(fileWith(plain), "<:mmap"), plain.length],
    [IO.File.fromBytes(plain), plain.length],
    [new IO.File(inFolder(), "+>"), 0],
  ] as const;
  for (const [file, size] of handles) {
    expect(file.bytesRead()).toBe(0);
    file.slurp();
    file.close();
    expect(file.bytesRead()).toBe(size);
  }
});
