import { getEventListeners, once } from "node:events";
import fs from "node:fs";
import { Readable } from "node:stream";
import { follow } from "../../src/promises";
import { fileWith, inFolder } from "../support/files";
import { failureOf, pause } from "../promises/support";
import { follower } from "./support";

test("it waits for a missing file, and for the rest of a line or a character", async () => {
  const path = inFolder();
  await using log = follower(path, { from: "end" });
  expect(await log.isQuiet()).toBe(true);
  fs.writeFileSync(path, "one\r\n5 \xe2\x82", "latin1");
  expect([await log.next(), await log.isQuiet()]).toEqual(["one", true]);
  fs.appendFileSync(path, "\xac\n", "latin1");
  expect(await log.next()).toBe("5 €");
});

test("it stays with a renamed file until the new one is written to, and finishes it", async () => {
  const path = fileWith("one\n");
  await using log = follower(path);
  expect(await log.next()).toBe("one");
  fs.renameSync(path, `${path}.1`);
  fs.writeFileSync(path, "");
  expect(await log.isQuiet()).toBe(true);
  fs.appendFileSync(`${path}.1`, "late\nlast");
  fs.appendFileSync(path, Buffer.from("\ufeffnéw\n", "utf16le"));
  expect([await log.next(), await log.next(), await log.next()]).toEqual(["late", "last", "néw"]);
});

test.each(["x\n", "longer than it was before\n"])("it starts over after a truncation, to %j", async (contents) => {
  const path = fileWith("one\nhalf");
  await using log = follower(path);
  expect(await log.next()).toBe("one");
  fs.writeFileSync(path, contents);
  expect(await log.next()).toBe(contents.trim());
});

test("it starts over when the new lines are as long as the old, and end alike", async () => {
  const entry = (time: number) => `${time} GET /health ${"x".repeat(100)}`;
  const path = fileWith(`${entry(1)}\n`);
  await using log = follower(path);
  expect(await log.next()).toBe(entry(1));
  fs.writeFileSync(path, `${entry(2)}\n${entry(3)}\n`);
  expect([await log.next(), await log.next()]).toEqual([entry(2), entry(3)]);
});

test.each([["detect"], [["utf-8", "cp1252"]]])(
  "%j chooses again when a log that was ASCII needs it",
  async (encoding) => {
    const path = fileWith("old\n");
    await using log = follower(path, { from: "end", encoding });
    expect(await log.isQuiet()).toBe(true);
    fs.appendFileSync(path, "plain\nun très bon café\nlast\n", "latin1");
    expect([await log.next(), await log.next(), await log.next()]).toEqual(["plain", "un très bon café", "last"]);
  },
);

describe.each(["quiet", "missing"])("while the file is %s", (state) => {
  const { signal } = new AbortController();
  const start = () => follow(state === "quiet" ? fileWith("") : inFolder(), { signal });

  test("return ends it", async () => {
    const lines = start();
    const waiting = lines.next();
    await pause();
    expect(await Promise.all([lines.return!(), waiting])).toMatchObject([{ done: true }, { done: true }]);
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });

  test("a stream made from it can fail", async () => {
    const [stream, reason] = [Readable.from(start()).resume(), new Error("the client has gone")];
    await pause();
    expect(await once(stream.destroy(reason), "error")).toEqual([reason]);
  });
});

describe.each(["utf8", "utf16le"] as const)("in %s", (encoding) => {
  const bytes = (text: string) => Buffer.from(text, encoding);

  test("the end is the start of the last line that is not whole", async () => {
    const path = fileWith(bytes(`\ufeffold\r\nਊ${"x".repeat(70_000)}`));
    await using log = follower(path, { from: "end" });
    expect(await log.isQuiet()).toBe(true);
    fs.appendFileSync(path, bytes("y\r\n"));
    expect(await log.next()).toBe(`ਊ${"x".repeat(70_000)}y`);
  });

  test("a checkpoint goes on after its line, even between CR and LF", async () => {
    const path = fileWith(bytes("\ufeffone\r\n\r\ntwo\r"));
    let from;
    for (const line of ["one", "", "two", "three"]) {
      if (line === "three") fs.appendFileSync(path, bytes("\nthree\r\n"));
      await using log = follower(path, { from });
      expect(await log.next()).toBe(line);
      from = log.checkpoint;
    }
  });
});

test("a checkpoint of the first format is read, and means the start once the file has been replaced", async () => {
  const path = fileWith("one\ntwo\n");
  const from = { version: 1, inode: `${fs.statSync(path, { bigint: true }).ino}`, offset: 4, head: "2c8b08da5ce60398" };
  for (const [contents, first] of [
    ["one\ntwo\n", "two"],
    ["uno\ndos\n", "uno"],
    ["o\n", "o"],
  ]) {
    fs.writeFileSync(path, contents);
    await using log = follower(path, { from });
    expect(await log.next()).toBe(first);
  }
});

test("bad options throw at once, and bad bytes when they come", async () => {
  expect(() => follow("x", { from: "middle" as any })).toThrow(/from must be/);
  expect(() => follow("x", { encoding: "nosuch" })).toThrow(/Cannot find encoding/);
  expect((await failureOf(follow(fileWith("un café\n")).next())).code).toBe("EILSEQ");
  expect((await failureOf(follow(inFolder(".")).next())).message).toMatch(/regular file/);
});

test("a list does not wait for a short log to grow", async () => {
  await using log = follower(fileWith("caf\xe9s\n"), { encoding: ["utf-8", "cp1252"] });
  expect(await log.next()).toBe("cafés");
});
