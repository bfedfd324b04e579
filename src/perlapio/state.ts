// The perlapio functions for a handle's position, flags and buffering.
import { Unix } from "../PerlIO/layers/unix";
import type { Stream } from "../PerlIO/Stream";
import { wrongType } from "../base/arguments";
import { SEEK_SET } from "../sys/constants";
import { setErrno } from "../base/errno";
import { IOError } from "../base/errors";
import { isRef, type Ref } from "../base/ref";
import type { Handle } from "../IO/Handle";
import { flushAll } from "../handle/lifetime";
import { reading } from "../handle/reading";
import { Seekable } from "../IO/Seekable";
import type { Via } from "../via";
import { checked, checkedGlob, EOF, status } from "./checked";

/**
 * Writes what is buffered, or gives unread input back to the file. With no handle it flushes all that are open. Returns
 * 0, or -1 on failure. Perl: `PerlIO_flush`.
 */
export function flush(handle?: Handle | null): number {
  if (handle != null) return status(checkedGlob(handle).succeeds("flush", (stream) => stream.synchronize()));
  const failure = flushAll();
  if (failure !== undefined) setErrno(failure);
  return status(failure === undefined);
}

/** Flushes after every line from now on. Perl: `PerlIO_setlinebuf`. */
export function setlinebuf(handle: Handle): void {
  checkedGlob(handle).succeeds("setlinebuf", (stream) => {
    stream.writer.buffering = "line";
    stream.writer.interrupt();
    for (const layer of customLayers(stream)) layer.setLineBuffered();
  });
}

/**
 * 1 if a read has met the end of the file, 0 if not, and -1 if the handle is not open. Unlike the method of that name,
 * it does not read ahead to know. Perl: `PerlIO_eof`.
 */
export function eof(handle: Handle): number {
  const glob = checkedGlob(handle);
  return glob.attempt("eof", EOF, (stream) => {
    const { device, top } = stream.stack;
    const said = top.name === "via" ? (top as Via).saysEnd() : undefined;
    if (!stream.context.access.read || !(said ?? (!(device instanceof Unix) || device.ended))) return 0;
    return reading(glob, 0, (reader) => Number(reader.atEnd()));
  });
}

/** 1 if a read or write has failed, 0 if not, and -1 if the handle is not open. Perl: `PerlIO_error`. */
export function error(handle: Handle): number {
  return checkedGlob(handle).attempt("error", EOF, () => Number(handle.error()));
}

/** Forgets a failure and the end of the file. Perl: `PerlIO_clearerr`. */
export function clearerr(handle: Handle): void {
  checked(handle).clearerr();
}

/** The offset of the next byte, or -1 on failure. Perl: `PerlIO_tell`. */
export function tell(handle: Handle): number {
  return Seekable.prototype.tell.call(checked(handle));
}

/** Flushes, and moves to `offset` as counted from `whence`. Returns 0, or -1 on failure. Perl: `PerlIO_seek`. */
export function seek(handle: Handle, offset: number, whence: number): number {
  return status(Seekable.prototype.seek.call(checked(handle), offset, whence));
}

/** Seeks to the start, and forgets a failure. Perl: `PerlIO_rewind`. */
export function rewind(handle: Handle): void {
  seek(handle, 0, SEEK_SET);
  clearerr(handle);
}

/** Stores the position in `saved`, in a form that is private. Returns 0, or -1 on failure. Perl: `PerlIO_getpos`. */
export function getpos(handle: Handle, saved: Ref): number {
  if (!isRef(saved)) throw wrongType("saved", "a Ref", saved);
  const succeeded = checkedGlob(handle).succeeds("tell", (stream) => {
    saved.value = `@${stream.tell()}`;
  });
  return status(succeeded);
}

/** Goes back to what {@link getpos} has stored. Returns 0, or -1 on failure. Perl: `PerlIO_setpos`. */
export function setpos(handle: Handle, saved: Ref): number {
  if (!isRef(saved)) throw wrongType("saved", "a Ref", saved);
  return checkedGlob(handle).attempt("lseek", EOF, (stream) => {
    if (!/^@\d{1,16}$/.test(saved.value)) throw new IOError("EINVAL", "lseek", { path: stream.context.path });
    stream.seek(Number(saved.value.slice(1)), SEEK_SET);
    return 0;
  });
}

function customLayers({ stack }: Stream): Via[] {
  return stack.layers().filter(({ name }) => name === "via") as Via[];
}
