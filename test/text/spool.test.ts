// What a list or "detect" must look through in a pipe goes to a temporary file.
import fs from "node:fs";
import os from "node:os";
import { PassThrough, Readable } from "node:stream";
import { openText } from "../../src";
import * as promises from "../../src/promises";
import { failureOf, pause, runAsync } from "../promises/support";
import { fileWith, inFolder, pipeFrom, testOnLinux } from "../support/files";
import { isWine } from "../support/platform";

const LIST = { encoding: ["utf-8", "windows-1252"] };
/** Ten megabytes of lines that all differ, and whose encoding shows only in the last. */
const TEXT = `${Array.from({ length: 10_000 }, (_, n) => `${n}`.padEnd(999, ".")).join("\n")}\ncafé\n`;
const BYTES = Buffer.from(TEXT, "latin1");

function* pieces(bytes = BYTES) {
  for (let start = 0; start < bytes.length; start += 50_001) yield bytes.subarray(start, start + 50_001);
}

/** Makes the test's directory, or one in it, the place for temporary files. */
const useTemporary = (name = ".") => jest.spyOn(os, "tmpdir").mockReturnValue(inFolder(name));

test("a long pipe is read whole and with exact offsets, through a file that has no name", () => {
  const path = fileWith(BYTES, "input");
  const tmpdir = useTemporary();
  using file = openText(pipeFrom(path), "r", LIST);
  expect([file.getline()!.length, file.tell()]).toEqual([1000, 1000]);
  if (!isWine) expect(fs.readdirSync(inFolder("."))).toEqual(["input"]);
  expect([file.slurp() === TEXT.slice(1000), file.tell(), tmpdir.mock.calls.length]).toEqual([true, BYTES.length, 1]);
  file.close();
  expect(fs.readdirSync(inFolder("."))).toEqual(["input"]);
});

test("the asynchronous half makes no blocking call for it", async () => {
  const tmpdir = useTemporary();
  const blocking = (["openSync", "writeSync", "readSync", "unlinkSync", "closeSync"] as const).map((name) =>
    jest.spyOn(fs, name),
  );
  // The first read loads modules, which blocks.
  await promises.readText(Readable.from(pieces()), LIST);
  for (const spy of blocking) spy.mockClear();
  const text = await promises.readText(Readable.from(pieces()), LIST);
  expect([text === TEXT, tmpdir.mock.calls.length, blocking.flatMap((spy) => spy.mock.calls as unknown[])]).toEqual([
    true,
    2,
    [],
  ]);
});

test("reads that are given up again and again lose nothing", async () => {
  await using file = await promises.openText(Readable.from(pieces()), "r", LIST);
  let first: string | undefined;
  while (first === undefined) {
    const stop = new AbortController();
    setImmediate(() => setImmediate(() => stop.abort()));
    first = await file.getline({ signal: stop.signal }).catch(() => undefined);
  }
  expect(first + (await file.slurp()) === TEXT).toBe(true);
});

test("it stays in memory if no file can be made, or once the disk is full", async () => {
  useTemporary("missing");
  expect((await promises.readText(Readable.from(pieces()), LIST)) === TEXT).toBe(true);

  useTemporary();
  const { write } = fs;
  jest
    .spyOn(fs, "write")
    .mockImplementationOnce(write)
    .mockImplementation(((...args) => args.at(-1)(Object.assign(new Error("full"), { code: "ENOSPC" }))) as any);
  expect((await promises.readText(Readable.from(pieces()), LIST)) === TEXT).toBe(true);
  expect(fs.write).toHaveBeenCalledTimes(2);
});

test("binmode gets back what is in the file", async () => {
  await using file = await promises.openText(Readable.from(pieces()), "r", LIST);
  await file.getline();
  await file.binmode();
  expect((await file.slurpBytes()).equals(BYTES.subarray(1000))).toBe(true);
});

testOnLinux("the file is closed with the handle, even in the middle of a wait", async () => {
  useTemporary();
  const linkOf = (fd: string) => fs.existsSync(`/proc/self/fd/${fd}`) && fs.readlinkSync(`/proc/self/fd/${fd}`);
  const isOpen = () => fs.readdirSync("/proc/self/fd").some((fd) => `${linkOf(fd)}`.startsWith(inFolder(".")));
  const source = new PassThrough();
  const file = await promises.openText(source, "r", LIST);
  const reading = failureOf(file.getline());
  for (const piece of pieces(BYTES.subarray(0, 5 << 20))) source.write(piece);
  while (!isOpen()) await pause(1);
  await file.close();
  expect((await reading).code).toBe("ECANCELED");
  while (isOpen()) await pause(1);
});

test("memory stays flat under a list, detect, textFormat and autoClose", () => {
  const body = `const chunk = Buffer.alloc(1 << 16, "x");
    const held = () => (gc(), gc(), process.memoryUsage().arrayBuffers + process.memoryUsage().heapUsed);
    const list = { encoding: ["utf-8", "cp1252"] }, start = held();
    for (const options of [list, { encoding: "detect" }, { ...list, autoClose: false }]) {
      let most = 0;
      function* endless() {
        for (let count = 1; count <= 768; count++) {
          if (count % 256 === 0) most = Math.max(most, held());
          yield chunk;
        }
      }
      const source = require("stream").Readable.from(endless()), file = await openText(source, "r", options);
      await file.textFormat();
      const { name } = await file.lines({ maxLength: 1000 }).next().catch((error) => error);
      await file.close();
      console.log(name, Math.max(most, held()) - start < 30e6, source.readableLength);
    }`;
  expect(runAsync(body).stdout).toBe("RangeError true 0\n".repeat(3));
});
