// No input buys work that is not paced, or that grows faster than its size. The work is counted, not timed.
import { Readable } from "node:stream";
import timers from "node:timers";
import { gzipSync } from "node:zlib";
import { nextTurn } from "../../src/async/turns";
import { utf16le } from "../../src/Encode/codecs/utf16";
import { strictUtf8 } from "../../src/Encode/codecs/utf8";
import { Engine } from "../../src/PerlIO/gzip/Engine";
import { openText } from "../../src/promises";
import { all } from "../support/drivers";
import { fileWith } from "../support/files";

/** Calls `note` before each call of a method. Unlike a spy, it keeps no record of the calls. */
function observe(object: any, method: string, note: (...args: any[]) => void) {
  const original = object[method];
  object[method] = function (...args) {
    note(...args);
    return original.apply(this, args);
  };
  restorers.push(() => (object[method] = original));
}
const restorers: (() => void)[] = [];
afterEach(() => restorers.splice(0).forEach((restore) => restore()));

const utf8 = (text: string) => Buffer.from(text);
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");

test.each([
  ["a run of byte order marks", utf8(`x\n${"\ufeff".repeat(30_000)}`), 1],
  ["a mark on every line", utf8("\n\ufeff".repeat(20_000)), 20_000],
  ["a mark on every line of UTF-16", utf16("\n\ufeff".repeat(10_000)), 10_000],
  ["bad bytes between characters", Buffer.from(`first\n${"\xc3\xa9\xff".repeat(20_000)}`, "latin1"), 2],
])("%s is decoded only a few times over", async (_, contents, lineCount) => {
  let offered = 0;
  for (const codec of [strictUtf8, utf16le]) observe(codec, "decode", (_, start, end) => (offered += end - start));
  await using file = await openText(Readable.from([contents]), "r", { invalid: "replace" });
  expect((await all(file.lines())).length).toBe(lineCount);
  expect(offered).toBeGreaterThanOrEqual(contents.length);
  expect(offered).toBeLessThan(30 * contents.length);
});

describe("with a clock that each step of work moves by a millisecond", () => {
  const empty = gzipSync("");
  const named = Buffer.from(gzipSync("a"));
  named[3] = 8;
  const damaged = gzipSync(Buffer.from(Array.from({ length: 600 }, (_, index) => `${index ** 3}\n`).join("")));
  damaged[damaged.length - 6] ^= 1;

  test.each([
    ["marks", gzipSync(`x\n${"\ufeff".repeat(1e6)}`), "\n"],
    ["empty lines before a paragraph", gzipSync("\r".repeat(400_000)), ""],
    ["one long line", gzipSync("a".repeat(4e6)), "\n"],
    ["empty members", Buffer.concat(Array(20_000).fill(empty)), "\n"],
    ["padding", Buffer.concat([empty, Buffer.alloc(400_000)]), "\n"],
    [
      "a long header",
      Buffer.concat([named.subarray(0, 10), Buffer.alloc(400_000, "n"), Buffer.of(0), named.subarray(10)]),
      "\n",
    ],
    ["damage", damaged, "absent"],
  ])("the event loop runs during %s", async (_, contents, separator) => {
    const now = performance.now.bind(performance);
    let steps = 0;
    observe(Engine.prototype, "feed", () => steps++);
    observe(strictUtf8, "decode", () => steps++);
    jest.spyOn(performance, "now").mockImplementation(() => now() + steps);
    let longest = 0;
    let immediate;
    const watch = (before: number) => {
      longest = Math.max(longest, steps - before);
      immediate = setImmediate(watch, steps);
    };
    watch(0);
    try {
      for (const target of [Readable.from([contents]), fileWith(contents)]) {
        await using file = await openText(target, "r:gzip");
        await all(file.lines({ separator })).catch((error) => expect(error.message).toMatch("bad gzip data"));
      }
      await new Promise(setImmediate);
    } finally {
      clearImmediate(immediate);
    }
    expect(steps).toBeGreaterThan(80);
    expect(longest).toBeLessThan(20);
  });
});

test("waiters for a turn are woken in order, at a cost that does not grow with their number", async () => {
  const count = 3000;
  let immediates = 0;
  observe(timers, "setImmediate", () => immediates++);
  const now = performance.now.bind(performance);
  const woken: number[] = [];
  const clock = jest.spyOn(performance, "now").mockImplementation(() => now() + woken.length / 4);
  await Promise.all(Array.from({ length: count }, (_, index) => nextTurn().then(() => woken.push(index))));
  clock.mockRestore();
  expect(woken).toEqual([...Array(count).keys()]);
  expect(immediates).toBeGreaterThanOrEqual(count);
  expect(immediates).toBeLessThan(70 * count);
});
