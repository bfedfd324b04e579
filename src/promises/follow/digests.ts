// The two digests by which a checkpoint recognizes its file. Users store them, so their definitions must never change.
import { createHash } from "node:crypto";

/** The most bytes that the head digest covers. */
export const HEAD_SIZE = 1024;

const SHORTEST_TAIL = 1024;
const TAIL_ALIGNMENT = 4096;
export const LONGEST_TAIL = SHORTEST_TAIL + TAIL_ALIGNMENT;

const digestsOfWholeHeads = new WeakMap<Buffer, string>();

/** The digest of a file's first `offset` bytes, or of all of `head` if that is less. */
export function headDigest(head: Buffer, offset: number): string {
  if (offset < head.length) return sha256(head.subarray(0, offset));
  const digest = digestsOfWholeHeads.get(head) ?? sha256(head);
  digestsOfWholeHeads.set(head, digest);
  return digest;
}

function sha256(bytes: Buffer): string {
  return createHash("sha256").update(bytes).digest("hex").slice(0, 16);
}

/** Where the bytes start that the tail digest of `offset` covers. Many lines share a start, and so share the work. */
export function tailStart(offset: number): number {
  return Math.max(0, Math.floor((offset - SHORTEST_TAIL) / TAIL_ALIGNMENT) * TAIL_ALIGNMENT);
}

/** Computes tail digests for rising offsets: the 32-bit MurmurHash3, with seed 0, of the bytes from `tailStart`. */
export class TailDigests {
  private readonly view: DataView;
  /** The state is that after the words from the index `start` up to the index `hashed`. */
  private start = 0;
  private hashed = 0;
  private state = 0;

  /** `bytes` come from the file offset `base`, which is a `tailStart`. */
  constructor(
    bytes: Buffer,
    private readonly base: number,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** The digest for the offset `base + end`, as a signed integer. */
  at(end: number): number {
    if (end >= this.start + LONGEST_TAIL) {
      this.start = tailStart(this.base + end) - this.base;
      this.hashed = this.start;
      this.state = 0;
    }
    const { view } = this;
    let { state, hashed } = this;
    for (; hashed + 4 <= end; hashed += 4) {
      state ^= scramble(view.getInt32(hashed, true));
      state = (Math.imul((state << 13) | (state >>> 19), 5) + 0xe6546b64) | 0;
    }
    this.state = state;
    this.hashed = hashed;

    let partialWord = 0;
    for (let index = end - 1; index >= hashed; index--) partialWord = (partialWord << 8) | view.getUint8(index);
    return avalanche(state ^ scramble(partialWord) ^ (end - this.start));
  }
}

function scramble(word: number): number {
  const product = Math.imul(word, 0xcc9e2d51);
  return Math.imul((product << 15) | (product >>> 17), 0x1b873593);
}

function avalanche(state: number): number {
  const once = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
