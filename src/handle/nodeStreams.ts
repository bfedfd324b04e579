// Node streams over a handle. They wait for a pipe on timers, so that the event loop goes on turning.
import { Readable, Writable } from "node:stream";
import type { Stream } from "../PerlIO/Stream";
import { codeOf, IOError } from "../sys/errors";
import { isReady, POLLIN } from "../sys/poll";
import { byteString } from "../sys/strings";
import type { Glob } from "./Glob";
import { reading } from "./reading";

const CHUNK_SIZE = 65536;
const LONGEST_PAUSE_MILLISECONDS = 16;

type Done = (error?: Error | null) => void;

/** Calls `step` until it returns true, with growing pauses between. */
function persist(owner: Readable | Writable, step: () => boolean, done: Done, pause = 1): void {
  if (owner.destroyed) return done();
  try {
    if (!step())
      return void setTimeout(persist, pause, owner, step, done, Math.min(2 * pause, LONGEST_PAUSE_MILLISECONDS));
  } catch (error) {
    return done(error as Error);
  }
  done();
}

/** Closes the handle, except a standard one, which Node's own streams leave open too. */
function end(glob: Glob, close: () => void): void {
  if (glob.standard === undefined) close();
  else glob.stream?.flush();
}

function destroyer(glob: Glob, close: () => void): (error: Error | null, done: Done) => void {
  return (error, done) => {
    try {
      end(glob, close);
    } catch (closing) {
      error ??= closing as Error;
    }
    done(error);
  };
}

export function readableOver(glob: Glob, close: () => void): Readable {
  const movesText = glob.stream?.stack.top.utf8 ?? false;
  const pushNext = (): boolean => {
    if (glob.isOpen() && wouldWait(glob.open("read"))) return false;
    const text = reading(glob, undefined, (reader) => reader.readAvailable(CHUNK_SIZE), true);
    if (text === undefined || (text === "" && glob.advance?.())) return false;
    if (text === "") end(glob, close);
    readable.push(text === "" ? null : movesText ? text : Buffer.from(text, "latin1"), "utf8");
    return true;
  };
  const readable: Readable = new Readable({
    highWaterMark: CHUNK_SIZE,
    encoding: movesText ? "utf8" : undefined,
    read: () => setImmediate(persist, readable, pushNext, (error) => error && readable.destroy(error)),
    destroy: destroyer(glob, close),
  });
  return readable;
}

function wouldWait({ reader, stack, context }: Stream): boolean {
  const { descriptor } = stack.device;
  return context.access.read && descriptor !== undefined && !reader.hasInput() && !isReady(descriptor.fd, POLLIN);
}

export function writableOver(glob: Glob, close: () => void): Writable {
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
  const writable: Writable = new Writable({
    highWaterMark: CHUNK_SIZE,
    decodeStrings: !movesText,
    write(chunk: Buffer | string, encoding, done) {
      let taken = false;
      const step = (): boolean =>
        withoutWaiting(glob, (stream) => {
          if (!taken) stream.writer.put(textOf(chunk, encoding));
          taken = true;
          if (glob.autoflush) stream.flush();
          else stream.drain();
        });
      persist(writable, step, done);
    },
    final: (done) => persist(writable, () => (decode(), end(glob, close), true), done),
    destroy: destroyer(glob, close),
  });
  return writable;
}

/** Runs `write` on a pipe that is non-blocking for that long, and says whether it all went through. */
function withoutWaiting(glob: Glob, write: (stream: Stream) => void): boolean {
  const stream = glob.open("write");
  const { descriptor } = stream.stack.device;
  // Other processes share a standard descriptor, and would see the change.
  const changes = descriptor && descriptor.fd > 2 && !descriptor.seekable && process.platform !== "win32";
  const wasBlocking = changes && descriptor.blocking(false);
  try {
    write(stream);
    return true;
  } catch (error) {
    if (codeOf(error) === "EAGAIN") return false;
    return glob.fail(error, false, true);
  } finally {
    if (wasBlocking) descriptor.blocking(true);
  }
}
