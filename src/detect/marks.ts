// Byte order marks.
import type { Codec } from "../Encode/codec";

const marks = new WeakMap<Codec, Buffer>();

/** The byte order mark of `codec`, or no bytes if it cannot encode U+FEFF. The result is shared: do not change it. */
export function markOf(codec: Codec): Buffer {
  if (!marks.has(codec)) marks.set(codec, encodeMark(codec));
  return marks.get(codec)!;
}

function encodeMark(codec: Codec): Buffer {
  const { bytes, end, state } = codec.encode("\ufeff", 0, 0);
  if (end === 0) return Buffer.alloc(0);
  return state === 0 ? bytes : Buffer.concat([bytes, codec.finish!(state)]);
}

/** Whether the first byte of `head` can start a byte order mark. */
export function mayBeMark(head: Buffer): boolean {
  return head[0] === 0 || head[0] >= 0xef;
}

/** The first of `codecs` whose mark `head` starts with, or "more" if that depends on bytes yet to come. */
export function findByMark(head: Buffer, last: boolean, codecs: readonly Codec[]): Codec | "more" | undefined {
  for (const codec of codecs) {
    const mark = markOf(codec);
    const length = Math.min(mark.length, head.length);
    if (mark.length === 0 || (length > 0 && mark[0] !== head[0]) || mark.compare(head, 0, length, 0, length) !== 0)
      continue;
    if (length === mark.length) return codec;
    if (!last) return "more";
  }
  return undefined;
}
