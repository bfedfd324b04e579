import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { readlink } from "../../src";
import { until } from "../examples/support";
import { filesWith, fileWith, inFolder, testOnLinux, warnings } from "../support/files";
import { isWine, notUnderWine, posixOnly } from "../support/platform";
import { checkpointAfter, compress, follower, nextTick, numbered, textOf } from "./support";

const BANNER = "# every log starts with this\n".repeat(200);
/** Without a time of birth, a truncated log cannot be told from a new one that has got its inode. */
const TRUNCATED = isWine ? "missing" : "truncated";
const withoutBanner = (lines: string[]) => lines.filter((line) => !line.startsWith("#"));

/** A log of which the line "a" has been read, and "b" has not. */
async function stoppedLog(name = "app.log") {
  const path = fileWith("a\n", name);
  const from = await checkpointAfter(path, "a");
  await nextTick(path);
  fs.appendFileSync(path, "b\n");
  return { path, from };
}

describe("a stopped reader takes the rotated files in order", () => {
  test.each([
    [true, ["app.log.2.gz", "app.log.1"]],
    [true, ["app.log-20251231.gz", "app.log-20260101.gz"]],
    [true, ["app.log.2026-03-01", "app.log.2026-03-02"]],
    [true, ["app.log.1", "app.log.0"]],
    [true, ["app.log.1", "app.log-20260301"]],
    ["app*", ["app-2026-03-01.log.gz", "app-2026-03-02.log"]],
    ["app.{x,y}.log", ["app.y.log", "app.x.log"]],
    ["/old logs/*/app.log.*", ["old logs/a/app.log.2.gz", "old logs/a/app.log.1"]],
  ])("rotated: %j, with %j", async (pattern, [first, second]) => {
    const { path, from } = await stoppedLog();
    filesWith({ "old logs/a/": "", "app.log.lock": "" });
    const rotated = typeof pattern === "string" && pattern[0] === "/" ? inFolder(pattern) : pattern;
    for (const [name, next] of [
      [first, "c\n"],
      [second, "d\n"],
    ]) {
      fs.renameSync(path, inFolder(name.replace(/\.gz$/, "")));
      if (name.endsWith(".gz")) compress(inFolder(name.slice(0, -3)));
      await nextTick(path);
      fs.writeFileSync(path, next);
    }
    const checkpoints = [from];
    for (const rest of [["b", "c", "d"], ["c", "d"], ["d"]]) {
      await using log = follower(path, { from: checkpoints.at(-1), rotated });
      const line = await log.next();
      checkpoints.push(log.checkpoint);
      expect([line, ...(line === "d" ? [] : await log.until("d")), ...log.gaps]).toEqual(rest);
    }
  });

  test("numbers win over times", async () => {
    const { path, from } = await stoppedLog();
    fs.renameSync(path, `${path}.11`);
    const newer = ["10", "9", "8", "7", "6", "5", "4", "3", "2", "1"];
    for (const number of ["12", ...newer])
      fs.utimesSync(fileWith(`${number}\n`, `app.log.${number}`), +number, +number);
    fs.writeFileSync(path, "c\n");
    await using log = follower(path, { from, rotated: true });
    expect([await log.until("c"), log.gaps]).toEqual([["b", ...newer, "c"], []]);
  });

  test("from a checkpoint that has only the four fields", async () => {
    const { path, from } = await stoppedLog();
    fs.renameSync(path, `${path}.1`);
    compress(`${path}.1`);
    fs.writeFileSync(path, "c\n");
    await using log = follower(path, { from: { ...from, tail: undefined }, rotated: true });
    expect([await log.until("c"), log.gaps]).toEqual([["b", "c"], []]);
  });

  test("a last line without an end is given once", async () => {
    const { path, from } = await stoppedLog();
    fs.appendFileSync(path, "half");
    fs.renameSync(path, `${path}.1`);
    compress(`${path}.1`);
    fs.writeFileSync(path, "c\n");
    await using log = follower(path, {
      from: await checkpointAfter(path, "half", { from, rotated: true }),
      rotated: true,
    });
    expect(await log.next()).toBe("c");
  });

  posixOnly("makes a symbolic link")("beside the target of a link", async () => {
    filesWith({ "pods/": "" });
    const { path, from } = await stoppedLog("pods/0.log");
    fs.symlinkSync("pods/0.log", inFolder("app.log"));
    fs.renameSync(path, `${path}.1`);
    fs.writeFileSync(path, "c\n");
    await using log = follower(inFolder("app.log"), { from, rotated: true });
    expect(await log.until("c")).toEqual(["b", "c"]);
  });

  test("in the middle of a large compressed file in UTF-16", async () => {
    const lines = numbered("Zoë 😀", 30_000);
    const path = fileWith(Buffer.from(`\ufeff${textOf(lines).replaceAll("\n", "\r\n")}`, "utf16le"), "app.log");
    const from = await checkpointAfter(path, lines[29_000], { from: { last: 1001 } });
    fs.renameSync(path, `${path}.1`);
    compress(`${path}.1`);
    fs.writeFileSync(path, "new\n");
    await using log = follower(path, { from, rotated: true });
    expect((await log.until("new")).join()).toBe([...lines.slice(29_001), "new"].join());
  });
});

describe("a rotation that is half done repeats nothing", () => {
  test("a file that is being compressed", async () => {
    const { path, from } = await stoppedLog();
    fs.renameSync(path, `${path}.1`);
    fs.writeFileSync(path, "c\n");
    fs.writeFileSync(`${path}.1.gz`, gzipSync("a\nb\n").subarray(0, 14));
    await using log = follower(path, { from, rotated: true });
    expect([await log.until("c"), log.gaps]).toEqual([["b", "c"], []]);
  });

  test("a copy of a log that is not yet truncated", async () => {
    const { path, from } = await stoppedLog();
    fs.renameSync(path, `${path}.2`);
    fs.writeFileSync(path, "c\nd\n");
    await nextTick(path);
    fs.writeFileSync(`${path}.1`, "c\nd\n");
    await using log = follower(path, { from, rotated: true });
    expect(await log.until("c")).toEqual(["b", "c"]);
    fs.writeFileSync(path, "e\n");
    expect(await log.until("e")).toEqual(["d", "e"]);
  });

  test("lines that were read after the copy was made", async () => {
    const path = fileWith("a\n", "app.log");
    await using log = follower(path, { rotated: true });
    await log.next();
    fs.copyFileSync(path, `${path}.1`);
    fs.appendFileSync(path, "b\n");
    expect(await log.next()).toBe("b");
    fs.writeFileSync(path, "c\n");
    expect([await log.next(), log.gaps]).toEqual(["c", [TRUNCATED]]);
  });
});

describe("logs that start alike", () => {
  test.each(["stopped", "running"])("a reader that is %s inside the banner finds its own file", async (state) => {
    filesWith({ "app.log.1": `${BANNER}older\n` });
    await nextTick(inFolder("app.log"));
    const path = fileWith(`${BANNER}# end\n`, "app.log");
    await using running = follower(path, { rotated: true });
    await running.until("# end");
    await nextTick(path);
    fs.appendFileSync(path, "old\n");
    fs.renameSync(`${path}.1`, `${path}.2`);
    fs.writeFileSync(`${path}.1`, fs.readFileSync(path));
    fs.writeFileSync(path, `${BANNER}# end\nnew\n`);
    await using restarted = follower(path, { from: running.checkpoint, rotated: true });
    expect(withoutBanner(await (state === "running" ? running : restarted).until("new"))).toEqual(["old", "new"]);
  });

  test("lines that end alike do not hide a new log", async () => {
    const entry = (name: string) => `${name} ${"x".repeat(300)}`;
    const path = fileWith(`${BANNER}${entry("old")}\n\n`);
    const from = await checkpointAfter(path, "");
    fs.writeFileSync(path, `${BANNER}${entry("new")}\n\nlast\n`);
    await using log = follower(path, { from });
    expect([withoutBanner(await log.until("last")), log.gaps]).toEqual([[entry("new"), "", "last"], [TRUNCATED]]);
  });
});

describe.each(["stopped", "running"])("while the reader is %s, a longer file with another inode", (state) => {
  async function linesAfter(moveOld: (path: string) => void) {
    const path = fileWith("one\ntw", "app.log");
    await using running = follower(path);
    await running.next();
    if (state === "stopped") await running[Symbol.asyncDispose]();
    fs.writeFileSync(inFolder("copy"), "one\ntwo\n");
    moveOld(path);
    fs.renameSync(inFolder("copy"), path);
    await using restarted = follower(path, { from: running.checkpoint });
    return (await (state === "running" ? running : restarted).until("two")).filter((line) => line !== "tw");
  }

  const testWithNameFreed = state === "running" ? notUnderWine("an open file keeps its name") : test;
  testWithNameFreed("is a copy if the old one is gone", async () => {
    expect(await linesAfter((path) => fs.rmSync(path))).toEqual(["two"]);
  });

  test("is a new log if the old one was renamed", async () => {
    expect(await linesAfter((path) => fs.renameSync(path, inFolder("other")))).toEqual(["one", "two"]);
  });

  test("is a new log if the old one was compressed", async () => {
    const rotate = (path: string) => (fs.renameSync(path, `${path}.1`), compress(`${path}.1`));
    expect(await linesAfter(rotate)).toEqual(["one", "two"]);
  });
});

describe("gaps", () => {
  test("without onGap there is one warning, which names rotated", async () => {
    const { path, from } = await stoppedLog();
    fs.renameSync(path, `${path}.1`);
    fs.writeFileSync(path, "");
    await using log = follower(path, { from, onGap: undefined });
    log.start();
    await until(() => warnings.length > 0);
    fs.appendFileSync(path, "c\n");
    expect([await log.next(), warnings]).toEqual(["c", [expect.stringMatching(/app\.log: .*missed.*rotated: true/)]]);
  });

  test("a slow reader without rotated is told of a file that it never saw, and of no other", async () => {
    const path = fileWith("a\n", "app.log");
    await using log = follower(path);
    await log.next();
    fs.renameSync(path, `${path}.1`);
    fs.writeFileSync(path, "b\n");
    expect([await log.next(), log.gaps]).toEqual(["b", []]);
    fs.renameSync(`${path}.1`, `${path}.3`);
    fs.renameSync(path, `${path}.2`);
    filesWith({ "app.log.1": "c\n", "app.log": "d\n" });
    expect([await log.next(), log.gaps]).toEqual(["d", ["rotated"]]);
  });

  test("a truncation without a copy does not bring older files back", async () => {
    filesWith({ "app.log.1": "older\n" });
    const { path, from } = await stoppedLog();
    fs.writeFileSync(path, "c\n");
    await using log = follower(path, { from, rotated: true });
    expect([await log.next(), log.gaps]).toEqual(["c", [TRUNCATED]]);
  });

  test("the checkpoint's file has been rotated away", async () => {
    const { path, from } = await stoppedLog();
    filesWith({ "app.log.1": "c\n", new: "d\n" });
    fs.renameSync(inFolder("new"), path);
    await using log = follower(path, { from, rotated: true });
    expect([await log.until("d"), log.gaps]).toEqual([["c", "d"], ["missing"]]);
  });

  test("a file in the middle has been removed", async () => {
    const { path, from } = await stoppedLog();
    fs.renameSync(path, `${path}.3`);
    filesWith({ "app.log.1": "d\n", "app.log": "e\n" });
    await using log = follower(path, { from, rotated: true });
    expect([await log.until("e"), log.gaps]).toEqual([["b", "d", "e"], ["missing"]]);
  });

  test("a damaged file gives the lines before the damage, and another compression none", async () => {
    const { path, from } = await stoppedLog();
    const lines = numbered("c", 2000);
    fs.renameSync(path, `${path}.3`);
    fileWith(gzipSync(textOf(lines), { level: 0 }).subarray(0, 5000), "app.log.2.gz");
    filesWith({ "app.log.1.xz": "\xfd7zXZ\0\0\x04\n", "app.log": "e\n" });
    await using log = follower(path, { from, rotated: true });
    const seen = await log.until("e");
    expect([seen.length > 600, log.gaps]).toEqual([true, ["unreadable", "unreadable"]]);
    expect(seen).toEqual(["b", ...lines.slice(0, seen.length - 2), "e"]);
  });

  test("what onGap throws ends the loop", async () => {
    const { path, from } = await stoppedLog();
    fs.writeFileSync(path, "c\n");
    await using log = follower(path, { from, onGap: () => Promise.reject(new Error("not acceptable")) });
    await expect(log.next()).rejects.toThrow("not acceptable");
  });
});

describe("an empty log", () => {
  test("that is written and rotated before the reader looks is still read", async () => {
    filesWith({ "app.log.1": "older\n", "app.log": "" });
    const path = inFolder("app.log");
    await using log = follower(path, { rotated: true });
    await nextTick(path);
    // Only a line can show that the reader has started.
    fs.appendFileSync(path, "first\n");
    await log.next();
    fs.renameSync(`${path}.1`, `${path}.2`);
    fs.copyFileSync(path, `${path}.1`);
    fs.writeFileSync(path, "");
    expect(await log.isQuiet()).toBe(true);
    for (const number of [2, 1]) fs.renameSync(`${path}.${number}`, `${path}.${number + 1}`);
    filesWith({ "app.log.1": "a\n", "app.log": "b\n" });
    expect([await log.until("b"), log.gaps]).toEqual([["a", "b"], []]);
  });

  testOnLinux("is followed after a rename, until the new one has data", async () => {
    const path = fs.realpathSync(fileWith("", "app.log"));
    await using log = follower(path);
    log.start();
    const isOpen = (fd: string) => readlink(`/proc/self/fd/${fd}`) === path;
    let times = 0;
    await until(() => (times = fs.readdirSync("/proc/self/fd").some(isOpen) ? times + 1 : 0) > 20);
    fs.renameSync(path, inFolder("other"));
    fs.writeFileSync(path, "");
    fs.appendFileSync(inFolder("other"), "late\n");
    expect(await log.next()).toBe("late");
  });
});

test("a new log that cannot be opened gives one warning, and is waited for", async () => {
  const path = fileWith("one\n", "app.log");
  await using log = follower(path);
  await log.next();
  fs.renameSync(path, `${path}.1`);
  fs.mkdirSync(path);
  log.start();
  await until(() => warnings.length > 0);
  fs.utimesSync(path, 1, 1);
  expect(await log.isQuiet()).toBe(true);
  fs.rmdirSync(path);
  fs.writeFileSync(path, "two\n");
  expect([await log.next(), warnings]).toEqual(["two", [expect.stringMatching(/^Waiting until .*app\.log can be/)]]);
});
