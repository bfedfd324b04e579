// Every stack, with buffers down to one byte, over a source that trickles or fails, under both drivers.
import { gzipSync } from "node:zlib";
import { _IOFBF, IO, IOError } from "../../src";
import { setBuffering } from "../../src/handle/buffering";
import { globOf } from "../../src/IO/Handle";
import { assemble } from "../../src/open/assemble";
import { READING } from "../../src/open/modes";
import { changeFor } from "../../src/open/textOptions";
import { prepareLayers } from "../../src/PerlIO/catalog";
import { Context } from "../../src/PerlIO/Context";
import { Unix } from "../../src/PerlIO/layers/unix";
import { parseLayers } from "../../src/PerlIO/layerString";
import { connectionOf } from "../../src/promises/AsyncFile";
import { connect } from "../../src/promises/connect";
import { STACKS } from "../support/stacks";

/** A pipe that gives `step` bytes at a time. At the offset `failsAt` it fails once, as a reset socket does. */
function source(contents: Buffer, step: number, failsAt = -1) {
  let offset = 0;
  return (most: number) => {
    if (offset === failsAt) {
      failsAt = -1;
      throw new IOError("ECONNRESET", "read");
    }
    const start = offset;
    offset = Math.min(start + Math.min(step, most), failsAt < 0 ? contents.length : failsAt);
    return contents.subarray(start, offset);
  };
}

const DRIVERS = {
  async synchronous(read, context, changes) {
    const port: any = { mayWait: true, read: (room, at, most) => read(most).copy(room, at), release() {} };
    const stream = assemble(new Unix(context, undefined, port), changes);
    const file = new IO.File();
    globOf(file).borrow(stream, undefined, true);
    return { file, stream };
  },
  async asynchronous(read, context, changes) {
    const channel: any = { mayWait: true, read: async (most) => read(most), interrupt() {}, async close() {} };
    const file = await connect({ channel }, context, changes);
    return { file, stream: connectionOf(file).driver.stream };
  },
};

const LETTERS = ["a", "é", "€", "😀"];
const utf8 = (text: string) => Buffer.from(text);
const CASES: any[] = [
  ...STACKS.map((stack) => ({ ...stack, title: stack.layers })),
  { title: "a list", options: { encoding: ["utf-8", "windows-1252"] }, encode: utf8 },
  { title: "detect", options: { encoding: "detect" }, encode: utf8 },
  { title: "text with CR", options: {}, encode: utf8, newlines: ["\r"] },
  { title: "marked UTF-16", options: {}, encode: (text) => Buffer.from(`\ufeff${text}`, "utf16le") },
  { title: "gzip", layers: ":gzip:utf8", encode: (text) => gzipSync(text) },
  { title: "autopop", layers: ":gzip(autopop):text", encode: utf8 },
  {
    title: "gzip and a list",
    layers: ":gzip",
    options: { encoding: ["utf-8", "latin1"] },
    encode: (text) => gzipSync(text),
  },
];

describe.each(CASES)("under '$title'", ({ layers = "", options, letters = LETTERS, encode, newlines = ["\n"] }) => {
  const text = `a\n${letters.join("")}\n\nb\n`;
  const contents = encode(text.replaceAll("\n", newlines[0]));

  /** Reads to the end, and goes on after a failure. Returns the records, with the code of each failure in its place. */
  async function transcript(driver: string, read, size: number, separator: string) {
    const context = new Context("pipe", READING.access);
    const changes = prepareLayers(parseLayers(`:perlio${layers}`, "pipe"), context);
    const { file, stream } = await DRIVERS[driver](
      read,
      context,
      options ? [...changes, changeFor(options, "pipe")] : changes,
    );
    setBuffering(stream, _IOFBF, size);
    const records = file.lines({ separator, chomp: false });
    const seen: string[] = [];
    while (seen.length < 20) {
      try {
        const { done, value } = await records.next();
        if (done) break;
        seen.push(value);
      } catch (error: any) {
        seen.push(`<${error.code}>`);
      }
    }
    await file.close();
    return seen;
  }

  test.each(Object.keys(DRIVERS))("%s: a source that trickles gives the same lines", async (driver) => {
    for (const size of [1, 2, 3, 0]) {
      for (const step of [1, 2, 5]) {
        expect(await transcript(driver, source(contents, step), size, "\n")).toEqual(text.match(/.*\n/g));
      }
    }
  });

  test("a failure at any byte is reported once, loses nothing, and looks the same under both drivers", async () => {
    for (let failsAt = 0; failsAt <= contents.length; failsAt++) {
      for (const [size, step, separator] of [[0, 99, "\n"], failsAt % 2 ? [1, 1, "\n"] : [3, 2, ""]] as any) {
        const seen = await transcript("synchronous", source(contents, step, failsAt), size, separator);
        const parts = seen.join("").split("<ECONNRESET>");
        expect([failsAt, parts.length, parts.join("")]).toEqual([failsAt, 2, text]);
        expect(await transcript("asynchronous", source(contents, step, failsAt), size, separator)).toEqual(seen);
      }
    }
  });
});
