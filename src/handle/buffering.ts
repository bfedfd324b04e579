import { BUFFER_SIZE } from "../PerlIO/Context";
import type { Stream } from "../PerlIO/Stream";
import { type Buffering, PENDING_SIZE } from "../PerlIO/Writer";
import { checkInteger } from "../base/arguments";
import { _IOFBF, _IOLBF, _IONBF } from "../sys/constants";
import { standard } from "../process/standardHooks";
import { codeOf, IOError } from "../base/errors";
import type { Glob } from "./Glob";

const LARGEST_BUFFER = 1 << 26;
const BUFFERINGS: Readonly<Record<number, Buffering | undefined>> = {
  [_IOFBF]: "full",
  [_IOLBF]: "line",
  [_IONBF]: "none",
};

/** `setvbuf`. A size of 0 is the default. */
export function setBuffering(stream: Stream, type: number, size: number): void {
  const buffering = BUFFERINGS[checkInteger("type", type)];
  checkInteger("size", size, 0);
  if (!buffering) throw new IOError("EINVAL", "setvbuf", { path: stream.context.path });
  stream.flush();
  stream.writer.buffering = buffering;
  stream.writer.size = Math.min(size || PENDING_SIZE, LARGEST_BUFFER);
  stream.context.readSize = buffering === "none" ? 1 : Math.min(size || BUFFER_SIZE, BUFFER_SIZE);
}

/** Returns the previous setting. */
export function setAutoflush(glob: Glob, on: boolean): boolean {
  const previous = glob.autoflush;
  glob.autoflush = on;
  if (on && glob.isOpen())
    glob.succeeds("flush", (stream) => {
      keepOrder(stream);
      stream.flush();
    });
  return previous;
}

/** `flush`, which fails on a handle that only reads. */
export function flush(stream: Stream): void {
  if (!stream.context.access.write) throw new IOError("EINVAL", "flush", { path: stream.context.path });
  keepOrder(stream);
  stream.synchronize();
}

/** A program that flushes standard output wants it in order with what it gives to `console.log`. */
function keepOrder({ stack: { device } }: Stream): void {
  try {
    if (device.descriptor?.fd === 1 || device.descriptor?.fd === 2) standard().keepOutputBlocking();
  } catch (error) {
    // With no descriptor left, the module cannot be loaded. The flush itself must still happen.
    if (codeOf(error) !== "EMFILE") throw error;
  }
}
