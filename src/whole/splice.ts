// Changes the text in some bytes, and leaves the bytes of its unchanged start and end. Encoding those again would not do:
// many encodings have two codes for one character, or two ways to shift.
import type { Codec } from "../Encode/codec";
import { NO_BYTES } from "../PerlIO/Layer";

/** The plainest state but 0. A decoder's own state will not do for `finish`, as it may hold bits that were read ahead. */
const SHIFTED = 1;

/** A place between two characters. */
interface Cut {
  offset: number;
  index: number;
  state: number;
}

/** An encoded text. It starts at the offset `origin`, after any byte order mark. */
interface Saved {
  codec: Codec;
  bytes: Buffer;
  origin: number;
  text: string;
}

/** The bytes that hold `after` in place of the saved text. `vet` is shown the part that is encoded anew. */
export function splice(saved: Saved, after: string, vet: (text: string) => void): Buffer {
  const { codec, bytes, text: before } = saved;
  const shorter = Math.min(before.length, after.length);
  const start = commonLength(shorter, (near, far) => before.slice(near, far) === after.slice(near, far));
  const fromEnd = (text: string, near: number, far: number): string =>
    text.slice(text.length - far, text.length - near);
  const kept = commonLength(shorter - start, (near, far) => fromEnd(before, near, far) === fromEnd(after, near, far));

  const appends = start === before.length;
  const last: Cut = { offset: bytes.length, index: before.length, state: 0 };
  const from = appends ? last : cutBefore(saved, start);
  const to = appends ? last : cutsAround(saved, from, before.length - kept, false)[1];
  const head = bytes.subarray(0, from.offset);
  const middle = after.slice(from.index, after.length - (before.length - to.index));
  vet(middle);
  const joint = appends ? unshift(saved) : NO_BYTES;
  return Buffer.concat([head, joint, ...encode(codec, middle, head), bytes.subarray(to.offset)]);
}

/** How far two texts agree, up to `most`. It goes by halves, since comparing slices is far quicker than a loop. */
function commonLength(most: number, agree: (near: number, far: number) => boolean): number {
  let known = 0;
  while (known < most) {
    const middle = Math.ceil((known + most) / 2);
    if (agree(known, middle)) known = middle;
    else most = middle - 1;
  }
  return known;
}

function cutBefore(saved: Saved, index: number): Cut {
  const [near] = cutsAround(saved, { offset: saved.origin, index: 0, state: 0 }, index, false);
  return cutsAround(saved, near, index, true)[0];
}

/**
 * The places on either side of `index` at which no shift is in force, or else the end. Unless it goes `byteByByte` it
 * may stride over the nearest one before.
 */
function cutsAround({ codec, bytes }: Saved, from: Cut, index: number, byteByByte: boolean): [Cut, Cut] {
  let before = from;
  for (let at = from, least = 1; ;) {
    if (at.state === 0 && at.index <= index) before = at;
    if ((at.state === 0 && at.index >= index) || at.offset === bytes.length) return [before, at];
    // No byte stands for as many as eight code units, so this does not go too far.
    const stride = byteByByte ? 0 : Math.floor((index - at.index) / 8);
    const limit = Math.min(at.offset + Math.max(least, stride), bytes.length);
    const { text, end, state } = codec.decode(bytes, at.offset, limit, at.state, limit === bytes.length);
    least = end === at.offset ? limit - at.offset + 1 : 1;
    at = { offset: end, index: at.index + text.length, state };
  }
}

/** What must follow a file that ends with a shift in force. */
function unshift({ codec, bytes, origin }: Saved): Buffer {
  if (!codec.finish) return NO_BYTES;
  const { state, end } = codec.decode(bytes, origin, bytes.length, 0, false);
  return state === 0 && end === bytes.length ? NO_BYTES : codec.finish(SHIFTED);
}

function encode(codec: Codec, text: string, head: Buffer): Buffer[] {
  // ISO-2022-KR starts with a sequence that a file needs only once.
  const preamble = codec.encode("", 0, 0);
  const { bytes, state } = codec.encode(text, 0, head.includes(preamble.bytes) ? preamble.state : 0);
  return state === 0 ? [bytes] : [bytes, codec.finish!(state)];
}
