import { Generating } from "../Generating";
import type { FillResult, Layer } from "../Layer";
import type { SpoolFile } from "./SpoolFile";

/** Beyond this many bytes in memory, the chunks move to a temporary file. */
const MEMORY_LIMIT = 4 << 20;
/** What a chunk costs beside its bytes. It matters when a source sends a byte at a time. */
const CHUNK_OVERHEAD = 256;

interface HeldChunk {
  offset: number;
  bytes: Buffer;
}

/**
 * Lets the layer above look ahead in a pipe, by holding what it has looked at until that is read. The newest bytes are
 * held in memory, and the older ones in a temporary file. If no such file can be written, all stay in memory.
 */
export class Spool extends Generating {
  /** The chunks in memory, from the index `first` on. The bytes between `input` and those are in `file`. */
  private chunks: (HeldChunk | undefined)[] = [];
  private first = 0;
  /** The offset after the last byte that is held. */
  private end: number;
  private file: SpoolFile | undefined = undefined;
  private canUseFile = true;

  /** Takes over the unconsumed input of `below`, so that it can go under a layer that is in the middle of that input. */
  constructor(below: Layer<Buffer>) {
    super(below);
    this.position = below.tell(below.cursor);
    this.end = this.position;
    if (below.cursor < below.input.length) this.fillStep();
  }

  /** The bytes from the offset `from` on, which must not have been consumed. It waits for them. */
  *ahead(from: number): Generator<Buffer> {
    if (from < this.position) yield this.input.subarray(from - this.tell(0));
    let offset = Math.max(from, this.position);
    while (offset < this.end || this.holdMore()) {
      const bytes = this.heldAt(offset);
      yield bytes;
      offset += bytes.length;
    }
  }

  protected fillStep(): FillResult {
    if (this.position === this.end && !this.holdMore()) return "ended";
    this.deliver(this.heldAt(this.position));
    this.dropChunksBefore(this.position);
    if (this.file && this.position >= this.file.end) this.close();
    return "filled";
  }

  mayWait(): boolean {
    const { below } = this;
    return this.position === this.end && below.cursor === below.input.length && below.mayWait();
  }

  /** This must not wait, so it reads a temporary file back at once. Only a change of layers in mid-stream needs that. */
  release(): void {
    const parts = [this.unconsumed()];
    for (let offset = this.position; offset < this.end; offset += parts.at(-1)!.length) {
      parts.push(this.context.undriven(() => this.heldAt(offset)));
    }
    const bytes = Buffer.concat(parts);
    if (bytes.length > 0) this.below.unread(bytes);
    this.startAgain();
  }

  /** Input that has gone to the temporary file stays here. The pipe could not take it, and it may not fit in memory. */
  giveBack(): void {
    if (this.file && this.position < this.file.end) return;
    this.release();
    this.below.giveBack();
  }

  seek(offset: number, whence: number): void {
    this.below.seek(offset, whence);
    this.startAgain();
  }

  write(chunk: Buffer): void {
    this.below.write(chunk);
    if (this.context.isDuplex) return;
    this.position += chunk.length;
    this.end += chunk.length;
  }

  override close(): void {
    this.file?.close();
    this.file = undefined;
  }

  /** Drops all that is held, and goes on from the position of the layer below. */
  private startAgain(): void {
    this.dropChunksBefore(Infinity);
    this.close();
    this.restart(this.below.tell(this.below.cursor));
    this.end = this.position;
  }

  /** Some of the bytes from `offset` on, which must be held. Repeatable. */
  private heldAt(offset: number): Buffer {
    const { chunks } = this;
    if (offset < (chunks[this.first]?.offset ?? this.end)) return this.file!.read(offset);
    let low = this.first;
    for (let high = chunks.length - 1; low < high;) {
      const middle = Math.ceil((low + high) / 2);
      if (chunks[middle]!.offset <= offset) low = middle;
      else high = middle - 1;
    }
    return chunks[low]!.bytes.subarray(offset - chunks[low]!.offset);
  }

  /** Reads one more chunk, and returns false at the end. Repeatable. */
  private holdMore(): boolean {
    const { below } = this;
    this.moveChunksToFile();
    if (below.cursor === below.input.length && !below.fill(this.context.readSize)) return false;
    const bytes = Buffer.from(below.input.subarray(below.cursor));
    below.cursor = below.input.length;
    this.chunks.push({ offset: this.end, bytes });
    this.end += bytes.length;
    return true;
  }

  /** Does so if they take too much memory. Chunks stay in memory until they have been written. Repeatable. */
  private moveChunksToFile(): void {
    if (this.file) {
      if (!this.file.awaitIdle()) return;
      this.dropChunksBefore(this.file.end);
      if (this.file.isFull) this.canUseFile = false;
    }
    const oldest = this.chunks[this.first];
    if (!oldest || !this.canUseFile) return;
    const memory = this.end - oldest.offset + CHUNK_OVERHEAD * (this.chunks.length - this.first);
    if (memory < MEMORY_LIMIT) return;
    const { SpoolFile } = require("./SpoolFile") as typeof import("./SpoolFile");
    this.file ??= new SpoolFile(this.context, oldest.offset);
    this.file.append(Buffer.concat(this.chunks.slice(this.first).map((chunk) => chunk!.bytes)));
  }

  private dropChunksBefore(offset: number): void {
    const { chunks } = this;
    for (; this.first < chunks.length && chunks[this.first]!.offset < offset; this.first++) {
      chunks[this.first] = undefined;
    }
    if (this.first < chunks.length) return;
    this.chunks = [];
    this.first = 0;
  }
}
