// Where `follow` starts, and what it takes for a line.
import fs from "node:fs";
import iconv from "iconv-lite";
import { follow } from "../../src/promises";
import { failureOf, runAsync } from "../promises/support";
import { fileWith, testOnLinux } from "../support/files";
import { cleanly, PEAK_MEMORY } from "../support/processes";
import { checkpointAfter, follower, numbered, textOf } from "./support";

describe.each(["utf8", "utf16le", "utf16be", "utf32le"])("in %s", (encoding) => {
  const bytes = (text: string) => iconv.encode(text, encoding, { addBOM: false });

  test.each([
    [0, "half"],
    [2, ""],
    [3, "two"],
    [99, "one"],
  ])("last: %d starts at %j", async (last, first) => {
    const path = fileWith(Buffer.concat([bytes("\ufeffone\r\ntwo\r\r\nĊ\nha"), Buffer.alloc(8)]));
    await using log = follower(path, { from: { last } });
    if (last === 0) {
      expect(await log.isQuiet()).toBe(true);
      fs.writeFileSync(path, bytes("\ufeffone\r\ntwo\r\r\nĊ\nhalf\n"), { flag: "r+" });
    }
    expect(await log.next()).toBe(first);
  });

  test("maxLength cuts a line by characters, and its checkpoint is after all of it", async () => {
    const path = fileWith(bytes(`\ufeff😀😀😀\n😀😀😀😀\r\n${"é😀".repeat(50_000)}\r\nend\n`));
    await using log = follower(path, { maxLength: 3 });
    expect([await log.next(), log.truncated]).toEqual(["😀😀😀", undefined]);
    expect([await log.next(), log.truncated]).toEqual(["😀😀😀", true]);
    expect([await log.next(), log.truncated]).toEqual(["é😀é", true]);
    await using resumed = follower(path, { from: log.checkpoint });
    expect([await resumed.next(), await log.next(), log.truncated]).toEqual(["end", "end", undefined]);
  });

  test.each([1, 3, 70_001])("a hole of %d characters before a writer's offset is skipped", async (length) => {
    const path = fileWith(bytes(`${"\0".repeat(length)}after the hole\r\nand the next\r\n`));
    await using log = follower(path, { from: await checkpointAfter(path, "after the hole") });
    expect(await log.next()).toBe("and the next");
  });

  test("NULs at the end are not data until they are filled in", async () => {
    const path = fileWith(bytes(`\ufeffone\nt${"\0".repeat(9000)}`));
    await using log = follower(path);
    expect([await log.next(), await log.isQuiet()]).toEqual(["one", true]);
    fs.writeFileSync(path, bytes("\ufeffone\ntwo\n"), { flag: "r+" });
    expect([await log.next(), log.gaps]).toEqual(["two", []]);
  });
});

test("last counts lines across many blocks", async () => {
  const lines = numbered("line", 30_000);
  await using log = follower(fileWith(textOf(lines).replaceAll("\n", "\r\n")), { from: { last: 25_000 } });
  expect(await log.next()).toBe("line 5000");
});

test("a NUL inside a line stays, and a hole between or inside lines goes", async () => {
  const hole = "\0".repeat(50_000);
  await using log = follower(fileWith(`a\0b\n\0\0c\n${hole}d${hole}e\n`), { encoding: "utf-8" });
  expect(await log.until("de")).toEqual(["a\0b", "c", "de"]);
});

test("a writer without O_APPEND loses nothing to copytruncate", async () => {
  const path = fileWith("", "app.log");
  const writer = fs.openSync(path, "w");
  await using log = follower(path, { rotated: true });
  for (const round of [1, 2, 3]) {
    const lines = numbered(`round ${round}, line`, 300);
    fs.writeSync(writer, textOf(lines.slice(0, 200)));
    expect(await log.until(lines[199])).toEqual(lines.slice(0, 200));
    fs.writeSync(writer, textOf(lines.slice(200)));
    fs.copyFileSync(path, `${path}-2026030${round}`);
    fs.truncateSync(path);
    expect(await log.until(lines[299])).toEqual(lines.slice(200));
  }
  fs.closeSync(writer);
  expect(log.gaps).toEqual([]);
});

test.each([
  ["detect", "utf8", "un café noir"],
  [["utf-8", "cp1252"], "utf8", "un café noir"],
  [["shiftjis", "cp1252"], "shiftjis", "log 日本語"],
])("%j reads a log that ended inside its first letter in %s", async (encoding, actual, line) => {
  for (const before of ["", "start\n"]) {
    const bytes = iconv.encode(`${before}${line}\n`, actual);
    const cut = bytes.findIndex((byte) => byte > 0x7f) + 1;
    const path = fileWith(bytes.subarray(0, cut));
    await using log = follower(path, { encoding, from: "end" });
    expect(await log.isQuiet()).toBe(true);
    fs.appendFileSync(path, bytes.subarray(cut));
    expect(await log.next()).toBe(line);
  }
});

test("the lines before a bad one are given, and the error names its line", async () => {
  await using log = follower(fileWith("one\ntwo\nthr\xe9e\nfour\n"));
  expect(await log.until("two")).toEqual(["one", "two"]);
  expect(await failureOf(log.next())).toMatchObject({ code: "EILSEQ", line: 3, offset: 11 });
});

test("other line ends and encodings", async () => {
  await using kept = follower(fileWith("a\r\nb\rc\n"), { newline: "keep" });
  expect(await kept.until("b\rc")).toEqual(["a\r", "b\rc"]);
  await using ebcdic = follower(fileWith("\x81\x25\x82\x25"), { encoding: "cp37", from: { last: 1 } });
  expect(await ebcdic.next()).toBe("b");

  const path = fileWith('\x1b$B$"\x1b(B\n\x1b$B');
  await using shifting = follower(path, { encoding: "iso-2022-jp" });
  expect(await shifting.next()).toBe("あ");
  fs.appendFileSync(path, "$$\x1b(B\n");
  expect(await shifting.next()).toBe("い");
});

test("the field tail is the time and the MurmurHash3 that the guide describes", async () => {
  const path = fileWith(textOf(numbered("entry", 1000)));
  fs.utimesSync(path, 1_772_359_200, 1_772_359_200);
  const tails = [await checkpointAfter(path, "entry 0"), await checkpointAfter(path, "entry 700")];
  expect(tails.map(({ offset, tail }) => [offset, tail])).toEqual([
    [8, "1772359200000:8e865533"],
    [6900, "1772359200000:ee558da8"],
  ]);
});

test("calls of next that are not awaited get the lines in order", async () => {
  const lines = numbered("line", 5000);
  const iterator = follow(fileWith(textOf(lines)));
  const results = await Promise.all(lines.map(() => iterator.next()));
  await iterator.return!();
  expect(results.map(({ value }) => value.line).join()).toBe(lines.join());
});

test("bad options are named", () => {
  expect(() => follow("x", { from: { last: -1 } })).toThrow(/from.last must be at least 0/);
  expect(() => follow("x", { rotated: 1 as any })).toThrow(/rotated must be true, false or a glob/);
  expect(() => follow("x", { onGap: true as any })).toThrow(/onGap must be a function/);
  expect(() => follow("x", { maxLength: 1.5 })).toThrow(/maxLength must be/);
  expect(() => follow("x", { rotate: true } as any)).toThrow(/unknown option "rotate".*rotated/);
});

testOnLinux("with frozen intrinsics, it takes flat memory and lets go of deleted and forgotten logs", () => {
  const body = `const openLogs = () => fs.readdirSync("/proc/self/fd").filter((fd) => /\\.log/.test(readlink("/proc/self/fd/" + fd))).length;
    fs.writeFileSync("deleted.log", "one\\n");
    const writer = fs.openSync("deleted.log", "a"), deleted = follow("deleted.log");
    await deleted.next();
    fs.unlinkSync("deleted.log");
    setTimeout(() => (fs.writeSync(writer, "late"), fs.closeSync(writer)), 300);
    const last = deleted.next();

    fs.writeFileSync("huge.log", "");
    fs.truncateSync("huge.log", 2 ** 35);
    const megabyte = Buffer.alloc(1 << 20, "x");
    for (let count = 0; count < 150; count++) fs.appendFileSync("huge.log", megabyte);
    fs.appendFileSync("huge.log", "\\n");
    say((await follow("huge.log", { maxLength: 3 }).next()).value.line, ${PEAK_MEMORY} < 150_000 ? " small" : " large");

    say((await last).value.line);
    const next = deleted.next();
    while (openLogs() > 0) { gc(); await pause(); }
    fs.writeFileSync("deleted.log", "new\\n");
    say((await next).value.line);
    await deleted.return();`;
  const commandLine = '"$NODE" --expose-gc --frozen-intrinsics --no-warnings "$0"';
  expect(runAsync(body, commandLine)).toEqual(cleanly("xxx small\nlate\nnew\n"));
});
