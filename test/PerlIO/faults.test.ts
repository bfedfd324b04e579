import fs from "node:fs";
import { _IOFBF, errno, IO } from "../../src";
import { onBoth } from "../support/drivers";
import { bytesOf, fileWith, inFolder, testOnLinux, thrownBy } from "../support/files";
import { notUnderWine, posixOnly } from "../support/platform";
import { cleanly, shell, start } from "../support/processes";
import { movesBytes, STACKS } from "../support/stacks";

const real = { writeSync: fs.writeSync, readSync: fs.readSync, closeSync: fs.closeSync } as Record<string, any>;
const failure = (code: string) => Object.assign(new Error(code), { code });

/** Makes the calls of `name` for which `isFaulty(number)` holds fail with `fault`, or move one byte if it is "short". */
function inject(name: "writeSync" | "readSync", fault: string, isFaulty: (call: number) => boolean, most = Infinity) {
  let calls = 0;
  return jest.spyOn(fs, name).mockImplementation(((fd, buffer, offset, length, position) => {
    if (!isFaulty(calls++)) return real[name](fd, buffer, offset, Math.min(length, most), position);
    if (fault === "short") return real[name](fd, buffer, offset, 1, position);
    throw failure(fault);
  }) as any);
}

/** Runs `round` with a fault at the first call, then the second, and so on until the fault is no longer reached. */
function atEveryCall(name: "writeSync" | "readSync", fault: string, lasts: boolean, round: (heal: () => void) => void) {
  for (let at = 0, reached = true; reached; at++) {
    let healed = false;
    reached = false;
    inject(name, fault, (call) => !healed && (lasts ? call >= at : call === at) && (reached = true));
    round(() => (healed = true));
    jest.restoreAllMocks();
    if (at === 0) expect(reached).toBe(true);
  }
}

describe.each(STACKS)("under '$layers'", ({ layers, letters, encode, newlines }) => {
  const lines = [1, 2, 3, 4, 5, 6].map((n) => `${n}${letters.join("")}\n`);
  const whole = encode(lines.join("").replaceAll("\n", newlines[0])).toString("latin1");

  function printAll() {
    const path = inFolder();
    const file = IO.File.new(path, `>${layers}`)!;
    file.setvbuf(undefined, _IOFBF, 12);
    const results = lines.map((line, n) => (n === 2 ? file.printflush(line) : file.print(line)));
    return { path, file, succeeded: results.every(Boolean) };
  }

  test.each(["short", "EINTR", "EAGAIN"])("a write that meets %s is carried on", (fault) => {
    atEveryCall("writeSync", fault, false, () => {
      const { path, file, succeeded } = printAll();
      expect([succeeded, file.close(), bytesOf(path)]).toEqual([true, true, whole]);
    });
  });

  test.each(["ENOSPC", "EIO"])(
    "a lasting %s fails the close, which happens once, and leaves a clean prefix",
    (fault) => {
      atEveryCall("writeSync", fault, true, () => {
        const { path, file } = printAll();
        const closes = jest.spyOn(fs, "closeSync");
        const closed = file.close();
        expect(closes).toHaveBeenCalledTimes(1);
        const contents = bytesOf(path);
        expect([closed, contents]).toEqual([contents === whole, whole.slice(0, contents.length)]);
        if (!closed) expect(errno.code).toBe(fault);
      });
    },
  );

  test.each([true, false])("after clearerr, a flush delivers what a fault held back (lasting: %s)", (lasts) => {
    atEveryCall("writeSync", "ENOSPC", lasts, (heal) => {
      const { path, file } = printAll();
      heal();
      file.clearerr();
      expect([file.flush(), bytesOf(path), file.close()]).toEqual([true, whole, true]);
    });
  });

  test("a failing close is reported, and not tried again", () => {
    const { file } = printAll();
    const closes = jest.spyOn(fs, "closeSync").mockImplementation((fd) => {
      real.closeSync(fd);
      throw failure("EIO");
    });
    expect([file.close(), errno.code, file.opened(), file.close()]).toEqual([false, "EIO", false, false]);
    expect(closes).toHaveBeenCalledTimes(1);
  });

  test.each(["short", "EINTR", "EAGAIN", "EIO"])(
    "a read that meets %s is never taken for the end, and loses nothing",
    (fault) => {
      const path = fileWith(whole);
      atEveryCall("readSync", fault, false, () => {
        const file = IO.File.new(path, `<${layers}`)!;
        file.setvbuf(undefined, _IOFBF, 13);
        const read = file.getlines();
        if (file.error()) {
          expect([fault, errno.code]).toEqual(["EIO", "EIO"]);
          file.clearerr();
          read.push(...file.getlines());
        }
        expect([read, file.tell(), file.close()]).toEqual([lines, whole.length, true]);
      });
    },
  );

  testOnLinux("a full device fails the close", () => {
    const file = IO.File.new("/dev/full", `>${layers}`)!;
    file.print(lines);
    expect([file.close(), errno.code]).toEqual([false, "ENOSPC"]);
  });
});

describe.each(onBoth(STACKS))("$driver and throwing, under '$layers'", (stack) => {
  const { driver, open, layers, letters, encode, newlines } = stack;
  const asBytes = (text: string) => Buffer.from(text, "latin1");
  const lines = [1, 2, 3, 4, 5, 6].map((n) => `${n}${letters.join("")}\n`);
  const whole = encode(lines.join("").replaceAll("\n", newlines[0])).toString("latin1");
  const codeOf = (call: () => unknown) =>
    (async () => call())().then(
      () => undefined,
      (error) => error.code,
    );

  /** As `atEveryCall`, for the calls that this driver makes. No call moves more than `most` bytes. */
  async function atEach(
    name: "read" | "write",
    fault: string,
    lasts: boolean,
    round: () => Promise<void>,
    most = Infinity,
  ) {
    const inPool = fs[name] as any;
    for (let at = 0, reached = true; reached; at++) {
      let calls = 0;
      const isFaulty = (call: number) => (lasts ? call >= at : call === at) && (reached = true);
      reached = false;
      if (driver === "synchronous") inject(`${name}Sync`, fault, isFaulty, most);
      else {
        jest.spyOn(fs, name).mockImplementation(((fd, buffer, offset, length, position, done) => {
          if (!isFaulty(calls++)) inPool(fd, buffer, offset, Math.min(length, most), position, done);
          else if (fault === "short") inPool(fd, buffer, offset, 1, position, done);
          else setImmediate(done, failure(fault));
        }) as any);
      }
      await round();
      jest.restoreAllMocks();
      if (at === 0) expect(reached).toBe(true);
    }
  }

  async function printAll() {
    const path = inFolder();
    const file = await open(path, `>${layers}`, 12);
    const codes: unknown[] = [];
    for (const line of lines) codes.push(await codeOf(() => file.print(line)));
    codes.push(await codeOf(() => file.close()));
    return { contents: bytesOf(path), codes: codes.filter(Boolean), opened: file.opened() };
  }

  test.each(["short", "EINTR", "EAGAIN"])("a write that meets %s is carried on", (fault) =>
    atEach("write", fault, false, async () =>
      expect(await printAll()).toEqual({ contents: whole, codes: [], opened: false }),
    ),
  );

  test("a write that fails once is thrown, and is not lost or doubled", () =>
    atEach("write", "ENOSPC", false, async () => {
      const { contents, codes } = await printAll();
      if (contents !== whole) expect([contents, codes]).toEqual([whole.slice(0, contents.length), ["ENOSPC"]]);
      expect(codes.length).toBeLessThan(2);
    }));

  test("a lasting fault fails the close, and leaves a clean prefix", () =>
    atEach("write", "EIO", true, async () => {
      const { contents, codes, opened } = await printAll();
      expect([contents, codes.at(-1), opened]).toEqual([
        whole.slice(0, contents.length),
        contents === whole ? undefined : "EIO",
        false,
      ]);
    }));

  test.each(["short", "EINTR", "EAGAIN", "EIO"])("a read that meets %s is never taken for the end", (fault) => {
    const path = fileWith(whole);
    return atEach("read", fault, false, async () => {
      const file = await open(path, `<${layers}`, 13);
      let read;
      const code = await codeOf(async () => (read = await file.getlines()));
      if (code) expect([fault, code]).toEqual(["EIO", "EIO"]);
      expect([read ?? (await file.getlines()), await file.tell(), await file.close()]).toEqual([
        lines,
        whole.length,
        !code,
      ]);
    });
  });

  const WHOLE_READS: Record<string, (file: any) => Promise<string>> = {
    slurp: async (file) => await file.slurp(),
    ...(movesBytes(stack) && {
      slurpBytes: async (file) => (await file.slurpBytes()).toString("latin1"),
      async "read into bytes"(file) {
        const room = Buffer.alloc(100);
        return room.toString("latin1", 0, await file.read(room));
      },
    }),
  };

  test.each(Object.keys(WHOLE_READS))("%s loses nothing to a fault among short reads", async (name) => {
    const path = fileWith(whole);
    for (const [fault, size] of [
      ["EIO", 0],
      ["EIO", 13],
      ["EINTR", 13],
      ["short", 0],
    ] as const) {
      await atEach(
        "read",
        fault,
        false,
        async () => {
          const file = await open(path, `<${layers}`, size);
          let read;
          const code = await codeOf(async () => (read = await WHOLE_READS[name](file)));
          if (code) expect([fault, code, await file.tell()]).toEqual(["EIO", "EIO", 0]);
          expect([read ?? (await WHOLE_READS[name](file)), await file.close()]).toEqual([lines.join(""), !code]);
        },
        20,
      );
    }
  });

  if (!movesBytes(stack)) return;

  /** Writes bytes that are shorter and longer than the buffer, and spoils each as soon as it has been given. */
  async function writeAll() {
    const path = inFolder();
    const file = await open(path, `>${layers}`, 12);
    const codes: unknown[] = [];
    for (const text of [lines[0], lines[1] + lines[2], lines[3], lines[4] + lines[5]]) {
      const bytes = asBytes(text);
      const code = codeOf(() => file.write(bytes));
      bytes.fill(0);
      codes.push(await code);
    }
    const closed = await codeOf(() => file.close());
    return { contents: bytesOf(path), codes: codes.filter(Boolean), closed };
  }

  test.each(["short", "EINTR", "EAGAIN"])("a write of bytes that meets %s is carried on", (fault) =>
    atEach("write", fault, false, async () =>
      expect(await writeAll()).toEqual({ contents: whole, codes: [], closed: undefined }),
    ),
  );

  test.each([false, true])("bytes that the file refuses are kept, or the close fails (lasting: %s)", (lasts) =>
    atEach(
      "write",
      "ENOSPC",
      lasts,
      async () => {
        const { contents, codes, closed } = await writeAll();
        if (contents !== whole) expect([...codes, closed]).toContain("ENOSPC");
        expect(contents).toBe(closed ? whole.slice(0, contents.length) : whole);
      },
      5,
    ),
  );

  if (layers.includes("crlf")) return;

  test.each(["short", "EINTR"])("readAt and writeAt carry on after %s", async (fault) => {
    const round = async () => {
      await using file = await open(inFolder(), `+>${layers}`);
      const room = Buffer.alloc(99);
      await file.writeAt(asBytes(whole), 3);
      expect(room.toString("latin1", 0, await file.readAt(room, 2))).toBe(`\0${whole}`);
    };
    await atEach("write", fault, false, round);
    await atEach("read", fault, false, round);
  });

  test("a writeAt that fails is thrown, and the close is not clean", () =>
    atEach("write", "ENOSPC", true, async () => {
      const path = inFolder();
      const file = await open(path, `>${layers}`);
      const code = await codeOf(() => file.writeAt(asBytes(whole), 0));
      const isClean = await (async () => file.close())().catch(() => false);
      expect([code, isClean]).toEqual(bytesOf(path) === whole ? [undefined, true] : ["ENOSPC", false]);
    }));
});

test("while writes fail the buffer is bounded, and output that was refused fails the close for good", () => {
  const path = inFolder();
  const file = IO.File.new(path, ">:encoding(UTF-8)")!;
  const chunk = "x".repeat(10_000);
  const writes = inject("writeSync", "ENOSPC", () => true);
  for (let n = 0; n < 1000; n++) file.print(chunk);
  writes.mockRestore();
  file.clearerr();
  expect(file.flush()).toBe(true);
  expect(fs.statSync(path).size).toBeGreaterThan(1e6);
  expect(fs.statSync(path).size).toBeLessThan(1.1e6);
  expect([file.close(), errno.code]).toEqual([false, "ENOSPC"]);
});

test("records that getlines or slurp had when it threw can still be read", () => {
  using file = new IO.File(fileWith("one\ntwo\nthree\n"));
  file.setvbuf(undefined, _IOFBF, 5);
  inject("readSync", "EIO", (call) => call === 2);
  expect(thrownBy(() => file.getlines()).code).toBe("EIO");
  file.clearerr();
  expect([file.tell(), file.getlines(), file.input_line_number()]).toEqual([0, ["one\n", "two\n", "three\n"], 3]);
});

posixOnly("uses ulimit")("a file-size limit fails the close", () => {
  const body = `const file = IO.File.new("out", ">:utf8"); file.print("x".repeat(5000)); print(file.close() || errno.code, " ", fs.statSync("out").size)`;
  expect(shell('ulimit -f 2; "$NODE" "$0"', body)).toEqual(cleanly("EFBIG 2048"));
});

test("appenders that take turns write each print with one system call, at the end of the file", () => {
  const logs = [..."ab"].map(() => new IO.File(inFolder("log"), ">>:encoding(UTF-8):crlf"));
  for (const log of logs) log.autoflush();
  const lines = [1, 10, 8_191, 8_192, 70_000, 300_000].map((length, turn) => "ab"[turn % 2].repeat(length));

  const writes = jest.spyOn(fs, "writeSync");
  for (const [turn, line] of lines.entries()) logs[turn % 2].print(line.slice(0, 1), line.slice(1), "\n");
  const written = writes.mock.results.map((result) => result.value);
  writes.mockRestore();

  expect(logs.map((log) => log.close())).toEqual([true, true]);
  expect(written).toEqual(lines.map((line) => line.length + "\r\n".length));
  expect(bytesOf(inFolder("log"))).toBe(lines.map((line) => `${line}\r\n`).join(""));
});

// Wine appends with `fstat` and then `pwrite`, so concurrent writers overwrite each other, with node:fs alone too.
notUnderWine("its appends are not atomic")("the lines of several appenders never interleave", async () => {
  const body = (letter: string) => `const log = new IO.File("log", ">>:encoding(UTF-8):crlf"); log.autoflush();
    for (let n = 0; n < 100; n++) log.print("${letter}".repeat(n * 400), "${letter}", "\\n");`;
  expect(await Promise.all([..."abcd"].map((letter) => start(body(letter)).ended))).toEqual([0, 0, 0, 0]);
  const lines = bytesOf(inFolder("log")).split("\r\n").slice(0, -1);
  expect([lines.length, lines.filter((line) => !/^(a+|b+|c+|d+)$/.test(line)).length]).toEqual([400, 0]);
});

test.each(["", ":utf8"])("output that is held back under '%s' is not touched by that of another handle", (layers) => {
  const [stalled, busy] = ["stalled", "busy"].map((name) => IO.File.new(inFolder(name), `>${layers}`)!);
  const [first, second] = ["a", "b"].map((letter) => letter.repeat(10_000));
  inject("writeSync", "ENOSPC", (call) => call === 1);
  expect([busy.printflush(second), stalled.printflush(first), busy.printflush(second)]).toEqual([true, false, true]);
  stalled.clearerr();
  expect([stalled.close(), busy.close()]).toEqual([true, true]);
  expect([bytesOf(inFolder("stalled")), bytesOf(inFolder("busy"))]).toEqual([first, second + second]);
});
