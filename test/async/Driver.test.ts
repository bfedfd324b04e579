import { once } from "node:events";
import fs from "node:fs";
import { Readable, Writable } from "node:stream";
import { inspect } from "node:util";
import { IO, IOError, LOCK_EX, onWarn } from "../../src";
import { NotYet } from "../../src/PerlIO/NotYet";
import { open, openText } from "../../src/promises";
import { connectionOf } from "../../src/promises/AsyncFile";
import { failureOf, fifo, runAsync } from "../promises/support";
import { all } from "../support/drivers";
import { bytesOf, fileWith, inFolder } from "../support/files";
import { posixOnly } from "../support/platform";
import { cleanly } from "../support/processes";

const chunks = (...parts: string[]) => Readable.from(parts.map((part) => Buffer.from(part, "latin1")));

/** Calls `handler` for the next warning only. */
function atNextWarning(handler: () => void) {
  const previous = onWarn(() => {
    onWarn(previous);
    handler();
  });
}

describe("NotYet", () => {
  test("is no IOError, and has no code", () => {
    expect(NotYet.signal).not.toBeInstanceOf(IOError);
    expect(NotYet.signal).not.toHaveProperty("code");
  });

  test("fails the call if a step swallows it", async () => {
    await using file = await open(chunks("a\n"));
    const { driver } = connectionOf(file);
    const swallow = () => {
      try {
        driver.stream.reader.atEnd();
      } catch {
        // This is the mistake under test.
      }
    };
    await expect(driver.call(swallow)).rejects.toThrow("swallowed NotYet");
  });
});

test.each([[["utf-8", "windows-1252"]], ["detect"], [undefined]])(
  "a source that fails under %j rejects",
  async (encoding) => {
    async function* upload() {
      yield Buffer.from("a\n");
      yield Buffer.from("é");
      throw new Error("gone");
    }
    await using file = await openText(upload(), "r", { encoding });
    expect((await failureOf(all(file.lines()))).cause.message).toBe("gone");
    expect((await failureOf(file.slurp())).cause.message).toBe("gone");
  },
);

describe("a call that is made during another comes after it", () => {
  test("when the first had already been queued", async () => {
    await using file = await open(chunks("a\xff", "b\nc\n"), "r:encoding(ascii)");
    let inner;
    atNextWarning(() => (inner = file.getline()));
    expect([await file.getline(), await inner]).toEqual(["a\\xFFb\n", "c\n"]);
  });

  test("when the first started at once, and has to wait afterwards", async () => {
    await using file = await open(chunks("0\na\xff", "b\nc\n"), "r:encoding(ascii)");
    await file.getline();
    let inner;
    atNextWarning(() => (inner = file.getline()));
    expect([await file.getline(), await inner]).toEqual(["a\\xFFb\n", "c\n"]);
  });

  test("when it is a close", async () => {
    const file = await open(fileWith("0\na\xffb\n"), "r:encoding(ascii)");
    await file.getline();
    let closing;
    atNextWarning(() => (closing = file.close()));
    expect([await file.getline(), await closing]).toEqual(["a\\xFFb\n", true]);
  });

  test("when an item prints as it is converted", async () => {
    const path = inFolder();
    const file = await open(path, "w");
    await file.print("one ", { toString: () => (void file.print("three"), "two ") });
    await file.close();
    expect(bytesOf(path)).toBe("one two three");
  });

  test("a handler's synchronous call on a handle that a Node stream is reading never meets NotYet", async () => {
    const file = new IO.File(fileWith("a\xffb"), "<:encoding(ascii)");
    let atEnd;
    atNextWarning(() => (atEnd = file.eof()));
    const readable = file.toReadable().resume();
    await once(readable, "end");
    expect(atEnd).toBe(false);
  });
});

describe("after an abort", () => {
  async function aborted(mode: string, calls: (file) => Promise<unknown>[], path = inFolder()) {
    const stop = new AbortController();
    const file = await open(path, mode, { signal: stop.signal });
    const made = calls(file);
    stop.abort("enough");
    made.push(file.print("too late"));
    const results = await Promise.allSettled(made);
    expect(results.at(-2)).toEqual({ status: "rejected", reason: "enough" });
    expect([results.at(-1)!.status, await file.close()]).toEqual(["rejected", false]);
    return bytesOf(path);
  }

  test("a file gets the prints that were queued", async () => {
    const long = "x".repeat(300_000);
    expect(await aborted("w", (file) => [file.say(1), file.sync(), file.say(long), file.say(2)])).toBe(
      `1\n${long}\n2\n`,
    );
  });

  test("they land where and how the calls before them say", async () => {
    const calls = (file) => [
      file.read(2),
      file.print("x"),
      file.seek(5),
      file.binmode(":utf8"),
      file.print("é"),
      file.writeAt(Buffer.from("y"), 0),
      file.truncate(0),
    ];
    expect(await aborted("r+", calls, fileWith("01234567"))).toBe("y1x34\xc3\xa97");
  });

  test("a wait for a lock ends", async () => {
    const path = fileWith("");
    await using holder = await open(path, "r+");
    await holder.flock(LOCK_EX);
    const stop = new AbortController();
    const file = await open(path, "a", { signal: stop.signal });
    const calls = [file.flock(LOCK_EX), file.say("kept")].map(failureOf);
    stop.abort("enough");
    expect(await Promise.all(calls)).toEqual(["enough", "enough"]);
    await holder.close();
    expect(bytesOf(path)).toBe("kept\n");
  });

  test("a sink gets nothing more", async () => {
    const got: Buffer[] = [];
    const stop = new AbortController();
    const sink = new Writable({ write: (chunk) => void got.push(chunk) });
    const file = await open(sink, "w", { signal: stop.signal });
    const calls = [file.print("a"), file.flush(), file.print("b")];
    stop.abort();
    await Promise.allSettled(calls);
    expect([got.join("").includes("b"), sink.destroyed]).toEqual([false, true]);
  });

  test("close rejects if only a call that nobody can await has failed", async () => {
    const stop = new AbortController();
    const file = await open(inFolder(), "w", { signal: stop.signal });
    await file.print("a");
    file.autoflush();
    stop.abort("enough");
    expect(await failureOf(file.close())).toBe("enough");
  });
});

describe("a FIFO that is open both ways", () => {
  const testFifo = posixOnly("uses a FIFO");

  testFifo("takes a print while a read waits", async () => {
    await using file = await open(fifo(), "r+");
    const line = file.getline();
    await file.say("hello");
    await file.flush();
    expect(await line).toBe("hello\n");
  });

  testFifo("gets its buffered output before a read waits, even more than it can hold", async () => {
    await using file = await open(fifo(), "r+");
    const long = "x".repeat(300_000);
    const printed = [file.say(long), file.say("short")];
    expect([(await file.getline()) === `${long}\n`, await file.getline()]).toEqual([true, "short\n"]);
    await Promise.all(printed);
  });
});

posixOnly("reads the output of a shell")("an exit from a warning's handler still writes the output", () => {
  const path = inFolder();
  const body = `const file = await open(${JSON.stringify(path)}, "w"); onWarn(() => process.exit()); await file.print("€");`;
  expect(runAsync(body)).toEqual(cleanly(""));
  expect(fs.readFileSync(path, "utf8")).toBe("€");
});

test("console.log shows a handle's name, layers and state", async () => {
  const shown = (value, options = {}) => inspect(value, { breakLength: Infinity, ...options });
  const file = await open(chunks(), "r:encoding(latin1)", { name: "upload" });
  const states = [shown(file)];
  const closing = file.close();
  states.push(shown(file));
  await closing;
  states.push(shown(file));
  const start = "AsyncFile { name: 'upload', layers: ':unix:perlio:encoding(iso-8859-1):utf8'";
  expect(states).toEqual(["open", "closing", "closed"].map((state) => `${start}, state: '${state}' }`));
  expect(shown({ file }, { depth: 0 })).toBe("{ file: [AsyncFile] }");

  const stop = new AbortController();
  const aborted = await open(chunks(), "r", { signal: stop.signal });
  stop.abort();
  expect(shown(aborted)).toMatch("state: 'aborted'");
});
