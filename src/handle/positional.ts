// Moves bytes at an offset of the caller's choice, and leaves the handle where it is.
import type { Scalar } from "../PerlIO/layers/scalar";
import type { Stream } from "../PerlIO/Stream";
import { checkInteger, wrongType } from "../base/arguments";
import { IOError } from "../base/errors";
import { isBytes } from "../base/strings";

const TRANSPARENT = ["unix", "perlio", "stdio", "mmap", "scalar"];

export function checkPlace(name: string, bytes: unknown, position: unknown): void {
  if (!isBytes(bytes)) throw wrongType(name, "a Uint8Array", bytes);
  checkInteger("position", position, 0);
}

/** Brings the file and the buffers into step, or throws if the stream's bytes are not the file's. */
export function prepareAt(stream: Stream, syscall: "read" | "write"): void {
  const { stack, context } = stream;
  const { path, access } = context;
  if (!(syscall === "read" ? access.read : access.write)) throw new IOError("EBADF", syscall, { path });
  const changer = !stack.top.showsDevice() && stack.named().find(({ name }) => !TRANSPARENT.includes(name!));
  const obstacle = changer
    ? `:${changer.name} changes the bytes`
    : syscall === "write" && access.append && "it appends";
  if (obstacle)
    throw new IOError("EINVAL", syscall, { path, reason: `cannot ${syscall} at an offset: ${obstacle} (EINVAL)` });
  if (stack.device.name !== "scalar" && !stack.device.descriptor?.seekable)
    throw new IOError("ESPIPE", syscall, { path });
  if (syscall === "read") return stream.flush();
  stream.synchronize();
  stack.top.clearEnd();
}

export function readAt(stream: Stream, buffer: Uint8Array, position: number): number {
  prepareAt(stream, "read");
  const { device } = stream.stack;
  return (device.descriptor ?? (device as Scalar)).readAt(buffer, position);
}

export function writeAt(stream: Stream, bytes: Uint8Array, position: number): void {
  prepareAt(stream, "write");
  const { device } = stream.stack;
  try {
    (device.descriptor ?? (device as Scalar)).writeAt(bytes, position);
  } catch (error) {
    throw stream.remember(error);
  }
}
