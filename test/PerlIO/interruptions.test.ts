// The fault matrix for signals: one arrives at each read or write in turn, under every stack of layers.
import fs from "node:fs";
import zlib from "node:zlib";
import { _IOFBF, IO, IOError, PerlIO } from "../../src";
// Loading it later would use the mocked readSync.
import "../../src/sys/blocking";
import { setWatcher, yieldToSignals } from "../../src/sys/interruptions";
import * as waiting from "../../src/sys/wait";
import { bytesOf, fileWith, inFolder } from "../support/files";
import { movesBytes, type Stack, STACKS } from "../support/stacks";

PerlIO.defineVia(
  "Passing",
  class {
    FILL = (fh) => fh.read(5) || undefined;
    WRITE = (data, fh) => (fh.print(data) ? data.length : -1);
    FLUSH = (fh) => fh.flush();
  },
);

const [plain] = STACKS;
const unicode = STACKS.find(({ layers }) => layers === ":text")!;
const ALL: (Stack & { isCompressed?: boolean })[] = [
  ...STACKS,
  { ...plain, layers: ":gzip", isCompressed: true },
  { ...unicode, layers: ":gzip:text", isCompressed: true },
  { ...plain, layers: ":via(Passing)" },
  { ...unicode, layers: ":via(Passing):text" },
];

const real = { readSync: fs.readSync, writeSync: fs.writeSync };
// An IOError, since the library must not take it for a failure of its own.
const timeout = new IOError("ETIMEDOUT", "read");

afterEach(() => setWatcher(undefined));

/**
 * Runs `round` with a signal during the first call of `name`, then during the second, and so on. That call would block,
 * and the others move a few bytes. `round` is given the function that sets the handler.
 */
function atEveryCall(name: "readSync" | "writeSync", round: (onSignal: (handler: () => void) => void) => void) {
  for (let at = 0, reached = true; reached; at++) {
    let [calls, handled, isPending, handler] = [0, 0, false, () => {}];
    reached = false;
    jest.spyOn(waiting, "waitAfterEagain").mockImplementation(yieldToSignals);
    jest.spyOn(fs, name).mockImplementation(((fd, buffer, offset, length, position) => {
      if (typeof position === "number") return real[name](fd, buffer, offset, length, position);
      if (calls++ !== at) return real[name](fd, buffer, offset, Math.min(length, 7), position);
      reached = isPending = true;
      throw Object.assign(new Error("EAGAIN"), { code: "EAGAIN" });
    }) as any);
    const runHandlers = () => {
      if (!isPending) return false;
      isPending = false;
      handled++;
      handler();
      return true;
    };
    setWatcher({ hasPending: () => isPending, runHandlers } as any);
    round((given) => (handler = given));
    jest.restoreAllMocks();
    setWatcher(undefined);
    expect(handled).toBe(reached ? 1 : 0);
    if (at === 0) expect(reached).toBe(true);
  }
}

const throwing = () => {
  throw timeout;
};

/** The result of `call`, or of `after` if the handler's error came out of it. */
function orElse<Result>(call: () => Result, after: () => Result) {
  try {
    return call();
  } catch (error) {
    if (error !== timeout) throw error;
    return after();
  }
}

describe.each(ALL)("under '$layers'", (stack) => {
  const { layers, letters, encode, newlines, isCompressed } = stack;
  const lines = [1, 2, 3].map((n) => `${n}${letters.join("")}\n`);
  const text = lines.join("");
  const bytesFor = (text: string) => encode(text.replaceAll("\n", newlines[0]));
  const stored = (text: string) => fileWith(isCompressed ? zlib.gzipSync(bytesFor(text)) : bytesFor(text));
  const written = (path: string) =>
    isCompressed ? zlib.gunzipSync(fs.readFileSync(path)).toString("latin1") : bytesOf(path);
  const openToRead = (path: string) => IO.File.new(path, `<${layers}`)!;
  const openToWrite = (path: string) => {
    const file = IO.File.new(path, `>${layers}`)!;
    file.setvbuf(undefined, _IOFBF, 12);
    return file;
  };

  test("a handler that throws loses no input, and one that returns lets the read go on", () => {
    const path = stored(`${text}\n\n${text}`);
    const reads: ((file: IO.File) => unknown)[] = [
      (file) => file.getline(),
      (file) => file.read(11),
      (file) => file.lines({ separator: "" }).next().value,
      (file) => (movesBytes(stack) ? file.slurpBytes().toString("latin1") : file.getlines()),
    ];
    const readAll = (file: IO.File) =>
      reads.map((read) =>
        orElse(
          () => read(file),
          () => read(file),
        ),
      );
    using undisturbed = openToRead(path);
    const wanted = readAll(undisturbed);
    for (const handler of [throwing, () => {}]) {
      atEveryCall("readSync", (onSignal) => {
        const file = openToRead(path);
        onSignal(handler);
        const results = readAll(file);
        const isAtEnd = orElse(
          () => file.eof(),
          () => file.eof(),
        );
        expect([results, isAtEnd, file.error(), file.close()]).toEqual([wanted, true, false, true]);
      });
    }
  });

  // A custom layer cannot be unwound, so the line that it is in the middle of is not the handler's to read.
  if (!layers.includes(":via")) {
    test("a handler may read the interrupted handle", () => {
      const path = stored(text);
      atEveryCall("readSync", (onSignal) => {
        const file = openToRead(path);
        const read: string[] = [];
        onSignal(() => read.push(file.getline() ?? ""));
        for (const line of file) read.push(line);
        expect([read.filter(Boolean), file.close()]).toEqual([lines, true]);
      });
    });
  }

  test("a handler that throws leaves all the items of a print, each once", () => {
    atEveryCall("writeSync", (onSignal) => {
      const path = inFolder();
      const file = openToWrite(path);
      onSignal(throwing);
      lines.forEach((line, n) =>
        orElse(
          () => file[n === 1 ? "printflush" : "print"](line[0], line.slice(1)),
          () => true,
        ),
      );
      expect(
        orElse(
          () => file.flush(),
          () => file.flush(),
        ),
      ).toBe(true);
      expect([
        file.error(),
        orElse(
          () => file.close(),
          () => true,
        ),
      ]).toEqual([false, true]);
      expect(written(path)).toBe(bytesFor(text).toString("latin1"));
    });
  });

  test("a handler may print to the interrupted handle, after the interrupted print", () => {
    atEveryCall("writeSync", (onSignal) => {
      const path = inFolder();
      const file = openToWrite(path);
      let printed = "";
      const print = (line: string) => {
        printed += line;
        return file.printflush(line[0], line.slice(1));
      };
      onSignal(() => file.opened() && print("handler\n"));
      expect([lines.every(print), file.close()]).toEqual([true, true]);
      expect(written(path)).toBe(bytesFor(printed).toString("latin1"));
    });
  });
});
