// Reading into Buffers, with no string between unless a layer makes one.
import { constants } from "node:buffer";
import { BUFFER_SIZE } from "./Context";
import type { Layer } from "./Layer";
import { NotYet, wouldHaveWaited } from "./NotYet";
import type { Stream } from "./Stream";

/** The largest single read under the driver. The channel keeps a buffer as large as its largest read. */
const LARGEST_PACED_READ = 1 << 20;

/**
 * Fills `room` and returns the count: fewer only at the end, or on a non-blocking handle. After a failure, what was
 * read is still to be read.
 */
export function readBytes(stream: Stream, room: Buffer): number {
  const { reader } = stream;
  let count = reader.progress ? reader.resume().count : 0;
  try {
    for (let step = 1; step > 0 && count < room.length; count += step) step = readSome(stream, room, count);
    return count;
  } catch (error) {
    if (error instanceof NotYet) reader.progress = { text: "", count, tail: "", room };
    else if (count > 0 && wouldHaveWaited(error)) return count;
    else reader.putBackBytes(room.subarray(0, count));
    throw error;
  }
}

/** Adds all the rest to `parts`. A file's own bytes make one part, so that they need not be copied. */
export function readAllBytes(stream: Stream, parts: Buffer[]): void {
  const { reader } = stream;
  while (reader.progress || !reader.atEnd()) {
    const room = reader.progress?.room ?? Buffer.allocUnsafe(likelyRest(stream));
    const count = readBytes(stream, room);
    parts.push(count < room.length ? Buffer.from(room.subarray(0, count)) : room);
  }
}

function likelyRest({ stack: { top, device }, reader }: Stream): number {
  const size = top.showsDevice() ? device.size?.() : undefined;
  const rest = size === undefined ? 0 : size - reader.tell();
  return rest > 0 ? Math.min(rest, constants.MAX_LENGTH) : BUFFER_SIZE;
}

/** Copies some input to `room` at `offset`, with at most one read of the file. Returns the count, 0 at the end. */
function readSome({ reader, stack, context }: Stream, room: Buffer, offset: number): number {
  const length = context.isDriven ? Math.min(room.length - offset, LARGEST_PACED_READ) : room.length - offset;
  const top = reader.passWindowBy();
  if (!top) return room.write(reader.readAvailable(length), offset, "latin1");
  if (top.cursor === top.input.length) {
    const isWorthCopying = stack.buffered && length < context.readAhead(0);
    if (!isWorthCopying && top.showsDevice() && stack.device.readPast)
      return stack.device.readPast(room, offset, length);
    top.fill(reader.windowFor(length));
    context.deliverWarnings();
  }
  return copyInput(top, room, offset);
}

function copyInput(layer: Layer<Buffer>, room: Buffer, offset: number): number {
  const count = layer.input.copy(room, offset, layer.cursor);
  layer.cursor += count;
  return count;
}
