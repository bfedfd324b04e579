// The range that `toReadable` reads.
import type { Stream } from "../PerlIO/Stream";
import { checkInteger, checkLength, checkOptions } from "../base/arguments";
import { SEEK_SET } from "../sys/constants";

/**
 * The part of a file that `toReadable` gives.
 *
 * @group Types
 */
export interface ByteRange {
  /** The offset of the first byte. By default it is the handle's position. */
  start?: number | undefined;
  /** The offset of the last byte, which is included, as in `fs.createReadStream`. By default it is the end of the file. */
  end?: number | undefined;
}

/** Throws for a bad range, or for a stream whose characters are not its bytes. Returns undefined if no bound is given. */
export function checkRange(range: ByteRange, stream: Stream | undefined): ByteRange | undefined {
  checkOptions(range, ["start", "end"]);
  const start = range.start == null ? undefined : checkInteger("start", range.start, 0);
  const end = range.end == null ? undefined : checkLength("end", range.end);
  if (start === undefined && end === undefined) return undefined;
  if (start !== undefined && end !== undefined && start > end) {
    throw new RangeError(`start must not be greater than end (${end}), but is ${start}`);
  }
  if (stream && (stream.stack.top.utf8 || stream.stack.named().some(({ name }) => name === "crlf"))) {
    throw new TypeError("a range counts bytes, and the handle moves text or changes line ends: call binmode() first");
  }
  return { start, end };
}

/** Moves to the start of `range`, and returns how many bytes it has at most. Repeatable. */
export function enterRange(stream: Stream, { start, end = Infinity }: ByteRange): number {
  const position = stream.tell();
  // A pipe cannot seek, but may be there already.
  if (start !== undefined && start !== position) stream.seek(start, SEEK_SET);
  return Math.max(0, end + 1 - (start ?? position));
}
