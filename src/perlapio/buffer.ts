// The perlapio functions that look into the read buffer, which is the input of the top layer.
import type { Layer } from "../PerlIO/Layer";
import type { Stream } from "../PerlIO/Stream";
import { checkInteger, wrongType } from "../base/arguments";
import { IOError } from "../base/errors";
import { isBytes } from "../base/strings";
import type { Handle } from "../IO/Handle";
import { checkedGlob } from "./checked";

/** The bytes of a layer whose input is a string. They are kept so that all pointers into one input share them. */
const encoded = new WeakMap<Layer, { input: string; bytes: Buffer }>();

/** 1 if {@link get_cnt}, {@link get_ptr} and {@link set_ptrcnt} work on the handle, else 0. Perl: `PerlIO_fast_gets`. */
export function fast_gets(handle: Handle): number {
  const { stream } = checkedGlob(handle);
  return Number(stream !== undefined && !stream.closed && hasBuffer(stream));
}

/** 1 if {@link get_cnt} and {@link get_ptr} work on the handle, else 0. Perl: `PerlIO_has_cntptr`. */
export function has_cntptr(handle: Handle): number {
  return fast_gets(handle);
}

/** 1 if {@link set_cnt} works on the handle, else 0. Perl: `PerlIO_canset_cnt`. */
export function canset_cnt(handle: Handle): number {
  return fast_gets(handle);
}

/** 1 if {@link get_base} and {@link get_bufsiz} work on the handle, else 0. Perl: `PerlIO_has_base`. */
export function has_base(handle: Handle): number {
  return fast_gets(handle);
}

/** How many unread bytes the buffer holds, or -1 on failure. At 0, {@link getc} fills it. Perl: `PerlIO_get_cnt`. */
export function get_cnt(handle: Handle): number {
  return get_ptr(handle)?.length ?? -1;
}

/**
 * A view of the unread bytes in the buffer, or `undefined` on failure. It lasts until the next read, write, seek or
 * close, and is not to be written to. Perl: `PerlIO_get_ptr`.
 *
 * @example
 * ```ts
 * import { IO, PerlIO } from "perlio";
 *
 * using file = IO.File.fromBytes("key=value\n");
 * PerlIO.ungetc(file, PerlIO.getc(file)); // fills the buffer
 * const unread = PerlIO.get_ptr(file)!;
 * const rest = unread.subarray(unread.indexOf(0x3d) + 1);
 * PerlIO.set_ptrcnt(file, rest, rest.length);
 * console.log(file.getline()); // value
 * ```
 */
export function get_ptr(handle: Handle): Uint8Array | undefined {
  return withBuffer(handle, undefined, (top, base) => base.subarray(offsetOfCursor(top)));
}

/** A view of the whole buffer, read and unread, or `undefined` on failure. Perl: `PerlIO_get_base`. */
export function get_base(handle: Handle): Uint8Array | undefined {
  return withBuffer(handle, undefined, (_top, base) => base);
}

/** The length of {@link get_base}, or -1 on failure. Perl: `PerlIO_get_bufsiz`. */
export function get_bufsiz(handle: Handle): number {
  return get_base(handle)?.length ?? -1;
}

/**
 * Makes the start of `pointer`, a view into the buffer, the next byte to be read. `count` is how many bytes that leaves,
 * and a `RangeError` is thrown if the two disagree. Perl: `PerlIO_set_ptrcnt`.
 */
export function set_ptrcnt(handle: Handle, pointer: Uint8Array, count: number): void {
  if (!isBytes(pointer)) throw wrongType("pointer", "a Uint8Array", pointer);
  checkInteger("count", count, 0);
  withBuffer(handle, undefined, (top, base) => {
    if (pointer.buffer !== base.buffer || pointer.byteOffset + count !== base.byteOffset + base.length)
      throw new RangeError(`pointer must be the place in the handle's buffer that is ${count} bytes before its end`);
    leaveUnread(top, base, count);
  });
}

/** Leaves the last `count` bytes of the buffer unread. Throws a `RangeError` if it has fewer. Perl: `PerlIO_set_cnt`. */
export function set_cnt(handle: Handle, count: number): void {
  checkInteger("count", count, 0);
  withBuffer(handle, undefined, (top, base) => leaveUnread(top, base, count));
}

function hasBuffer({ stack }: Stream): boolean {
  return stack.top.name !== "unix";
}

function withBuffer<Result>(handle: Handle, failed: Result, action: (top: Layer, base: Buffer) => Result): Result {
  return checkedGlob(handle).attempt("read", failed, (stream) => {
    const { stack, context } = stream;
    if (!hasBuffer(stream)) throw new IOError("EINVAL", "read", { path: context.path, reason: ":unix has no buffer" });
    if (context.access.read) stream.beginReading();
    stream.reader.release();
    stack.dropAdapters();
    return action(stack.top, bytesOf(stack.top));
  });
}

function bytesOf(layer: Layer): Buffer {
  const { input } = layer;
  if (typeof input !== "string") return input;
  if (encoded.get(layer)?.input !== input)
    encoded.set(layer, { input, bytes: Buffer.from(input, layer.unit === "text" ? "utf8" : "latin1") });
  return encoded.get(layer)!.bytes;
}

function offsetOfCursor({ unit, input, cursor }: Layer): number {
  return unit === "text" ? Buffer.byteLength((input as string).slice(0, cursor)) : cursor;
}

function leaveUnread(layer: Layer, base: Buffer, count: number): void {
  const offset = base.length - count;
  if (offset < 0) throw new RangeError(`count must be at most the size of the buffer, ${base.length}, not ${count}`);
  if (layer.unit === "text" && (base[offset] & 0xc0) === 0x80)
    throw new RangeError(`count ${count} would leave a part of a character`);
  layer.cursor = layer.unit === "text" ? base.toString("utf8", 0, offset).length : offset;
}
