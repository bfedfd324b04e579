// Reading and writing by count: read, write, sysread and syswrite.
import { constants } from "node:buffer";
import { toText } from "../format/value";
import { readAllBytes, readBytes } from "../PerlIO/byteReads";
import { NotYet, wouldHaveWaited } from "../PerlIO/NotYet";
import type { Reader } from "../PerlIO/Reader";
import type { Stream } from "../PerlIO/Stream";
import { checkInteger, checkLength, wrongType } from "../base/arguments";
import type { Descriptor } from "../sys/Descriptor";
import { codeOf, IOError } from "../base/errors";
import { isRef, type Ref } from "../base/ref";
import { asBuffer, countCodePoints, isBytes, isWide, skipCodePoints } from "../base/strings";
import type { Glob } from "./Glob";
import { reading } from "./reading";
import { failingOnSignal, isInterruption } from "../sys/interruptions";

/** No pipe or socket gives more in one read. */
const LARGEST_PIPE = 1 << 20;

/** The two forms in which `read` or `sysread` gives its input. */
interface Way {
  text: (stream: Stream, length: number) => string;
  bytes: (stream: Stream, room: Buffer) => number;
}

const BUFFERED: Way = { text: ({ reader }, length) => reader.read(length), bytes: readBytes };
const UNBUFFERED: Way = {
  text: systemText,
  bytes: (stream, room) => bypass(stream, "sysread").read(room, 0, room.length),
};

/** `read` into a Ref or a Uint8Array. */
export function readInto(glob: Glob, buffer: unknown, length: unknown, offset: unknown): number | undefined {
  return reading(glob, undefined, (_, stream) =>
    readIntoBuffer(stream, buffer, length ?? roomIn(buffer, offset), offset, BUFFERED),
  );
}

export function systemRead(stream: Stream, buffer: unknown, length: unknown, offset: unknown): string | number {
  return failingOnSignal("read", stream.context.path, () =>
    typeof buffer === "object"
      ? readIntoBuffer(stream, buffer, length, offset, UNBUFFERED)
      : systemText(stream, checkLength("length", buffer)),
  );
}

/** Puts input into `buffer` at `offset`, as Perl's `read` does, and returns how much that was. */
function readIntoBuffer(stream: Stream, buffer: unknown, length: unknown, offset: unknown, way: Way): number {
  const count = checkLength("length", length);
  const at = checkInteger("offset", offset ?? 0);
  if (!isBytes(buffer)) {
    if (!isRef(buffer)) throw wrongType("buffer", "a Ref or a Uint8Array", buffer);
    return readIntoRef(buffer, at, () => way.text(stream, count));
  }
  if (stream.stack.top.utf8)
    throw new TypeError("cannot read text into a Uint8Array: call binmode() first, or use a Ref");
  const start = resolveOffset(at, buffer.length);
  if (start + count > buffer.length) {
    throw new RangeError(`length ${count} at offset ${at} does not fit in a buffer of ${buffer.length} bytes`);
  }
  return way.bytes(stream, asBuffer(count === buffer.length ? buffer : buffer.subarray(start, start + count)));
}

/** How much of a Uint8Array lies from `offset` on. */
function roomIn(buffer: unknown, offset: unknown): number | undefined {
  if (!isBytes(buffer)) return undefined;
  return Math.max(0, buffer.length - resolveOffset(checkInteger("offset", offset ?? 0), buffer.length));
}

/** All the rest, after the `parts` that were read before a NotYet. If that fails, they are put back. */
export function allBytes(glob: Glob, parts: Buffer[] = []): Buffer {
  const readRest = (reader: Reader, stream: Stream): void => {
    if (stream.stack.top.utf8)
      throw new TypeError("slurpBytes() moves bytes, and the handle moves text: call binmode() first");
    try {
      readAllBytes(stream, parts);
    } catch (error) {
      const isKept = error instanceof NotYet || wouldHaveWaited(error);
      if (!isKept) for (const part of parts.splice(0).reverse()) reader.putBackBytes(part);
      throw error;
    }
  };
  glob.failure = undefined;
  do reading(glob, undefined, readRest, true);
  while (!glob.failure && glob.advance?.());
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

function readIntoRef(ref: Ref, offset: number, take: () => string): number {
  const old = offset === 0 ? "" : (ref.value ?? "");
  const size = countCodePoints(old);
  const start = resolveOffset(offset, size);
  if (start > constants.MAX_STRING_LENGTH) throw new RangeError(`offset ${offset} is beyond the longest string`);
  const head = start >= size ? old + "\0".repeat(start - size) : old.slice(0, skipCodePoints(old, 0, start));
  const text = take();
  ref.value = head + text;
  delete ref.utf8;
  return countCodePoints(text);
}

function resolveOffset(offset: number, size: number): number {
  if (offset < -size) throw new RangeError(`offset ${offset} is outside the buffer`);
  return offset < 0 ? size + offset : offset;
}

/** The part of `buffer` that Perl's `substr` would give, counted in code points. */
export function portion(buffer: unknown, length: unknown, offset: unknown): string | Uint8Array {
  const whole = contentsOf(buffer);
  if (length == null && offset == null) return whole;
  const size = typeof whole === "string" ? countCodePoints(whole) : whole.length;
  const at = checkInteger("offset", offset ?? 0);
  const count = length == null || length === Infinity ? Infinity : checkInteger("length", length);
  const first = at < 0 ? size + at : at;
  const start = Math.max(0, first);
  const end = Math.max(start, Math.min(size, count < 0 ? size + count : first + count));
  if (typeof whole !== "string") return end - start === size ? whole : whole.subarray(start, end);
  const from = skipCodePoints(whole, 0, start);
  return whole.slice(from, skipCodePoints(whole, from, end - start));
}

function contentsOf(buffer: unknown): string | Uint8Array {
  return isBytes(buffer) ? buffer : toText(isRef(buffer) ? buffer.value : buffer);
}

/** The descriptor, for a call that bypasses the buffer and the layers. */
function bypass(stream: Stream, syscall: "sysread" | "syswrite"): Descriptor {
  const { access, path } = stream.context;
  if (!(syscall === "sysread" ? access.read : access.write)) throw new IOError("EBADF", syscall, { path });
  if (stream.stack.top.utf8)
    throw new TypeError(`${syscall}() moves bytes, and the handle moves text: call binmode() first`);
  const descriptor = stream.descriptorFor(syscall);
  descriptor.shared = true;
  return descriptor;
}

function systemText(stream: Stream, length: number): string {
  const descriptor = bypass(stream, "sysread");
  const most =
    length > LARGEST_PIPE && descriptor.seekable ? Math.max(descriptor.stat().size, LARGEST_PIPE) : LARGEST_PIPE;
  const buffer = Buffer.allocUnsafe(Math.min(length, most, constants.MAX_STRING_LENGTH));
  return buffer.toString("latin1", 0, descriptor.read(buffer, 0, buffer.length));
}

export function systemWrite(stream: Stream, buffer: unknown, length: unknown, offset: unknown): number {
  const whole = contentsOf(buffer);
  if (typeof whole === "string" && isWide(whole))
    throw new RangeError("Wide character in syswrite: encode the text first");
  const count = length == null ? Infinity : checkLength("length", length);
  const start = resolveOffset(checkInteger("offset", offset ?? 0), whole.length);
  if (start > whole.length) throw new RangeError(`offset ${start} is outside the buffer`);
  const bytes =
    typeof whole === "string"
      ? Buffer.from(whole.slice(start, start + count), "latin1")
      : whole.subarray(start, start + count);

  // A descriptor that Node made non-blocking takes part and then stops, where a blocking one would take all.
  const descriptor = bypass(stream, "syswrite");
  let written = 0;
  const writeAll = (): void => {
    for (let step = 1; step > 0 && written < bytes.length; written += step) {
      step = descriptor.write(bytes, written, bytes.length - written);
    }
  };
  try {
    failingOnSignal("write", stream.context.path, writeAll);
  } catch (error) {
    if (written === 0 || isInterruption(error)) throw error;
    if (codeOf(error) !== "EINTR") stream.onFailure?.(error);
  }
  return written;
}
