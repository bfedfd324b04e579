import { allocateForReads } from "../../base/spare";
import { BUFFER_SIZE } from "../Context";
import { Device, type Layer, NO_BYTES } from "../Layer";
import { type Resumable, retrying } from "./resumable";

/** One more than the longest read needs when it is aligned. */
const KEPT_BLOCKS = 3;

interface Block {
  room: Buffer;
  /** The part of `room` that the file has filled. */
  bytes: Buffer;
}

/** Reads a file's bytes at any offset without moving its stream, and keeps the blocks that were used last. */
export class Blocks {
  /** By offset, the least recently used first. */
  private readonly kept = new Map<number, Block>();
  /** Memory for a range that crosses blocks. */
  private joined = NO_BYTES;

  constructor(private readonly layer: Layer) {}

  /** The bytes from `start` up to `end`, or up to the end of the file. They last until the next call. */
  *read(start: number, end: number): Resumable<Buffer> {
    const parts: Buffer[] = [];
    for (let offset = startOfBlock(end - 1); offset >= startOfBlock(start); offset -= BUFFER_SIZE) {
      const block = this.kept.get(offset) ?? (yield* this.load(offset));
      this.kept.delete(offset);
      this.kept.set(offset, block);
      parts.unshift(block.bytes.subarray(Math.max(0, start - offset), end - offset));
    }
    return parts.length === 1 ? parts[0] : this.join(parts);
  }

  private join(parts: readonly Buffer[]): Buffer {
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    if (this.joined.length < length) this.joined = allocateForReads(length);
    let filled = 0;
    for (const part of parts) filled += part.copy(this.joined, filled);
    return this.joined.subarray(0, length);
  }

  /** Reuses the memory of the oldest block. New memory would cost more than the read itself. */
  private *load(offset: number): Resumable<Block> {
    const [oldest] = this.kept.size === KEPT_BLOCKS ? this.kept : [];
    if (oldest) this.kept.delete(oldest[0]);
    const room = oldest?.[1].room ?? allocateForReads(BUFFER_SIZE);
    const count = yield* retrying(() => this.readInto(room, offset));
    return { room, bytes: room.subarray(0, count) };
  }

  private readInto(room: Buffer, offset: number): number {
    const { layer } = this;
    const descriptor = layer instanceof Device && !layer.context.isDriven ? layer.descriptor : undefined;
    if (descriptor) return descriptor.readAt(room, offset);
    let count = 0;
    for (const chunk of layer.reread(offset)!) {
      count += chunk.copy(room, count);
      if (count === room.length) break;
    }
    return count;
  }
}

function startOfBlock(offset: number): number {
  return Math.floor(offset / BUFFER_SIZE) * BUFFER_SIZE;
}
