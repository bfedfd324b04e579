// Node streams over a handle of either kind. They run on its driver, so that the event loop goes on turning.
import { Readable, Writable } from "node:stream";
import { isCustom } from "../PerlIO/Layer";
import type { Stream } from "../PerlIO/Stream";
import { Pauses } from "./channels/waiting";
import { IOError } from "../base/errors";
import { byteString } from "../base/strings";
import { type Glob, standardGlobs } from "../handle/Glob";
import { type ByteRange, checkRange, enterRange } from "../handle/range";
import { reading } from "../handle/reading";
import type { CloseNow } from "./closing";
import type { Driver } from "./Driver";
import { driverOf } from "./drivers";
import { output, type Printer } from "./output";
import { isTurnDue, nextTurn } from "./turns";

const CHUNK_SIZE = 65536;
const LONGEST_PAUSE_MILLISECONDS = 16;

type Done = (error?: Error | null) => void;

function callBack(work: Promise<unknown>, done: Done): void {
  // Call back outside the promise, so that what a listener throws is an uncaught exception as usual.
  work.then(
    () => process.nextTick(done),
    (error) => process.nextTick(done, error),
  );
}

/** Closes a handle when its Node stream ends or is destroyed. A standard handle stays open, as Node's own do. */
class HandleCloser {
  private readonly stop = new AbortController();
  readonly signal = this.stop.signal;
  /** Set while the close at the stream's end is under way. */
  private ending: Driver | undefined = undefined;

  constructor(
    private readonly glob: Glob,
    private readonly closeNow: CloseNow,
  ) {}

  async end(): Promise<void> {
    const { glob } = this;
    if (!glob.isOpen()) return;
    const driver = driverOf(glob.stream!);
    if (isStandard(driver.stream)) {
      return driver.call(() => glob.throwing(() => glob.succeeds("flush", (stream) => stream.flush())), this.signal);
    }
    if (!driver.closing) this.ending = driver;
    try {
      await driver.close(this.closeNow);
    } finally {
      this.ending = undefined;
    }
  }

  readonly destroy = (error: Error | null, done: Done): void => {
    this.stop.abort();
    callBack(this.release(), (closing) => done(error ?? closing));
  };

  private async release(): Promise<void> {
    const driver = this.ending ?? (this.glob.isOpen() && driverOf(this.glob.stream!));
    if (!driver) return;
    if (isStandard(driver.stream)) await driver.rest();
    else if (driver.aborted) await driver.closing!.catch(() => {});
    else if (this.ending || !driver.closing) await driver.drop(this.closeNow);
  }
}

function isStandard(stream: Stream): boolean {
  return standardGlobs.some((glob) => glob.stream === stream);
}

export function readableOver(glob: Glob, closeNow: CloseNow, wanted: ByteRange): Readable {
  const range = checkRange(wanted, glob.stream);
  const closer = new HandleCloser(glob, closeNow);
  const movesText = glob.stream?.stack.top.utf8 ?? false;
  /** How much more may be read. With a range, it is found at the first read. */
  let left = range ? undefined : Infinity;
  const readNext = async (): Promise<string | Buffer | null> => {
    left ??= await moveToRange(glob, range!, closer.signal);
    const text = left === 0 ? "" : await nextText(glob, Math.min(left, CHUNK_SIZE), closer.signal);
    left -= text.length;
    if (text !== "") return movesText ? text : Buffer.from(text, "latin1");
    await closer.end();
    return null;
  };
  const readable: Readable = new Readable({
    highWaterMark: CHUNK_SIZE,
    encoding: movesText ? "utf8" : undefined,
    read() {
      readNext().then(
        (chunk) => process.nextTick(() => readable.push(chunk, "utf8")),
        (error) => readable.destroy(error as Error),
      );
    },
    destroy: closer.destroy,
  });
  return readable;
}

/** Resolves with the number of bytes in the range. */
function moveToRange(glob: Glob, range: ByteRange, signal: AbortSignal): Promise<number> {
  const stream = glob.open("read");
  return driverOf(stream).call(() => enterRange(stream, range), signal);
}

/** Up to `most` characters of what has arrived, or "" at the end of the last file. */
async function nextText(glob: Glob, most: number, signal: AbortSignal): Promise<string> {
  for (const pauses = new Pauses(LONGEST_PAUSE_MILLISECONDS); ;) {
    if (glob.advance && !glob.isOpen() && !glob.advance()) return "";
    const stream = glob.open("read");
    const readChunk = (): string => {
      fillBelowCustomLayer(stream);
      return stream.reader.readAvailable(most);
    };
    const text = await driverOf(stream).read(() => reading(glob, undefined, readChunk, true), signal);
    if (text === undefined) await pauses.next();
    else if (text !== "" || !glob.advance?.()) return text;
  }
}

/** A custom layer's methods cannot be repeated, so they block if they lack input. Reading first makes that rare. */
function fillBelowCustomLayer({ stack, reader, context }: Stream): void {
  if (!context.access.read || !stack.named().some(isCustom)) return;
  if (!reader.hasInput()) stack.device.fill(context.readSize);
}

const TEXT_PRINTER: Printer<string> = {
  print: (glob, text) =>
    glob.throwing(() =>
      glob.succeeds("write", (stream) => (glob.autoflush ? stream.writer.putAndFlush(text) : stream.writer.put(text))),
    ),
  copy: (text) => text,
};

export function writableOver(glob: Glob, closeNow: CloseNow): Writable {
  const closer = new HandleCloser(glob, closeNow);
  const movesText = glob.stream?.stack.top.utf8 ?? false;
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  const decode = (bytes?: Buffer): string => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch (cause) {
      const reason = "a Buffer written to a text handle is not UTF-8: call binmode() first, or decode it";
      throw new IOError("EILSEQ", "write", { path: glob.stream?.context.path, reason, cause });
    }
  };
  const textOf = (chunk: Buffer | string, encoding: BufferEncoding): string => {
    if (typeof chunk !== "string") return movesText ? decode(chunk) : byteString(chunk);
    return /^utf-?8$/i.test(encoding) ? decode() + chunk : decode(Buffer.from(chunk, encoding));
  };
  const write = async (chunks: { chunk: unknown; encoding: BufferEncoding }[]): Promise<void> => {
    const driver = driverOf(glob.open("write"));
    for (const { chunk, encoding } of chunks) {
      await output(driver, glob, TEXT_PRINTER, textOf(chunk as Buffer | string, encoding), closer.signal);
    }
    await driver.write(() => glob.throwing(() => glob.succeeds("write", (stream) => stream.drain())), closer.signal);
    if (isTurnDue()) await nextTurn();
  };
  const end = async (): Promise<void> => {
    // This throws if the last Buffer ended inside a character.
    decode();
    await closer.end();
  };
  return new Writable({
    highWaterMark: CHUNK_SIZE,
    decodeStrings: !movesText,
    writev: (chunks, done) => callBack(write(chunks), done),
    final: (done) => callBack(end(), done),
    destroy: closer.destroy,
  });
}
