// The layers under a device that never waits: every call must go on from where it had to stop.
import { gunzipSync, gzipSync } from "node:zlib";
import { assemble } from "../../src/open/assemble";
import { textFormatOf } from "../../src/open/textFormat";
import { changeFor, type TextOptions } from "../../src/open/textOptions";
import { prepareLayers } from "../../src/PerlIO/catalog";
import { Context } from "../../src/PerlIO/Context";
import { Device, NO_BYTES } from "../../src/PerlIO/Layer";
import { parseLayers } from "../../src/PerlIO/layerString";
import { NotYet } from "../../src/PerlIO/NotYet";
import { thrownBy } from "../support/files";
import { bytes, RUSSIAN, saved } from "./support";

const CHUNK = 1000;

/** Has each chunk only the second time that it is asked for. */
class Reluctant extends Device<Buffer> {
  readonly unit = "buffer";
  readonly descriptor = undefined;
  input = NO_BYTES;
  cursor = 0;
  chunksGiven = 0;
  written = NO_BYTES;
  private position: number;
  private asked = "";

  constructor(
    context: Context,
    private readonly contents: Buffer,
    private readonly isPipe: boolean,
  ) {
    super(context);
    this.name = "perlio";
    this.position = context.access.append ? contents.length : 0;
  }

  fillStep() {
    const chunk = this.chunkAt(this.position, "fill");
    this.input = Buffer.concat([this.input.subarray(this.cursor), chunk]);
    this.cursor = 0;
    this.position += chunk.length;
    return chunk.length > 0 ? "filled" : "ended";
  }

  override reread(from: number) {
    return this.isPipe ? undefined : this.chunksFrom(from);
  }

  mayWait = () => this.isPipe;
  tell = (index: number) => this.position - this.input.length + index + this.written.length;
  write = (chunk: Buffer) => void (this.written = Buffer.concat([this.written, chunk]));
  unread() {}
  giveBack() {}
  seek() {}

  private *chunksFrom(offset: number) {
    for (let chunk; (chunk = this.chunkAt(offset, "reread")).length > 0; offset += chunk.length) yield chunk;
  }

  private chunkAt(offset: number, purpose: string) {
    if (offset < this.contents.length && this.asked !== (this.asked = purpose + offset)) throw NotYet.signal;
    this.chunksGiven++;
    return this.contents.subarray(offset, offset + CHUNK);
  }
}

function retried<Result>(call: () => Result): Result {
  for (let tries = 0; tries < 5000; tries++) {
    try {
      return call();
    } catch (error) {
      if (!(error instanceof NotYet)) throw error;
    }
  }
  throw new Error("it makes no progress");
}

function open(contents: Buffer, layers: string, options: TextOptions, kind: string) {
  const context = new Context("f", { read: kind !== "append", write: kind === "append", append: kind === "append" });
  const device = new Reluctant(context, contents, kind === "pipe");
  const stream = assemble(device, [...prepareLayers(parseLayers(layers, "f"), context), changeFor(options, "f")]);
  // As the real one does, it lets a call through after each turn.
  let isDue = false;
  context.beginAttempt({
    pace() {
      if ((isDue = !isDue)) throw NotYet.signal;
    },
  });
  const slurp = () => {
    let text = "";
    for (let part; (part = retried(() => stream.reader.readAvailable(9999))) !== "";) text += part;
    return text;
  };
  return { stream, device, slurp };
}

const FILLER = Array.from({ length: 6000 }, (_, n) => ((n * 2654435761) % 2 ** 32).toString(36)).join(" ");
const TEXT = `${FILLER}\r\n${RUSSIAN.repeat(20)}`;
const LEGACY = saved(TEXT, "cp1251");

describe.each(["", ":gzip", ":gzip(autopop)"])("under %j", (layers) => {
  const stored = (contents: Buffer) => (layers === "" ? contents : gzipSync(contents));

  describe.each(["file", "pipe"])("a %s", (kind) => {
    test.each([["detect"], [["utf-8", "ascii", "windows-1251"]]])("is read with %j in a few passes", (encoding) => {
      const contents = stored(LEGACY);
      const { stream, device, slurp } = open(contents, layers, { encoding }, kind);
      expect(retried(() => textFormatOf(stream))).toEqual({ encoding: "windows-1251", bom: false, newline: "\r\n" });
      expect(slurp() === TEXT.replace("\r", "")).toBe(true);
      expect(device.chunksGiven).toBeLessThan((12 * contents.length) / CHUNK);
    });

    test("has its fault placed and described", () => {
      const error = thrownBy(open(stored(LEGACY), layers, {}, kind).slurp);
      expect(error).toMatchObject({ line: 2, offset: FILLER.length + 2, message: expect.stringContaining("1251") });
    });
  });

  test("a file is appended to in its own format", () => {
    const { stream, device } = open(stored(saved(`\ufeff${TEXT}`, "utf-16le")), layers, { newline: "auto" }, "append");
    retried(() => stream.writer.put("é\n"));
    const size = saved(`\ufeff${TEXT}é\r\n`, "utf-16le").length;
    retried(() => stream.flush());
    expect(retried(() => stream.tell())).toBe(size);
    retried(() => stream.close());
    const written = layers === "" ? device.written : gunzipSync(device.written);
    expect(written).toEqual(saved("é\r\n", "utf-16le"));
  });
});

test("all that comes before damage in gzip data is given", () => {
  const { stream } = open(Buffer.concat([gzipSync(FILLER), bytes("junk")]), ":gzip", { encoding: "utf-8" }, "file");
  let text = "";
  const error = thrownBy(() => {
    for (;;) text += retried(() => stream.reader.readAvailable(9999));
  });
  expect([error.code, text === FILLER]).toEqual(["EIO", true]);
});

test.each<TextOptions>([{}, { encoding: "detect" }])(
  "with %j a pipe gives a line before the next has come",
  (options) => {
    const line = `${"é".repeat(CHUNK / 2 - 1)}.\n`;
    const { stream, device } = open(Buffer.from(line.repeat(3)), "", options, "pipe");
    expect([retried(() => stream.reader.read(line.length)), device.chunksGiven]).toEqual([line, 1]);
  },
);
