import type { Codec } from "../Encode/codec";

/** The bytes of a file from an offset on. A chunk is valid only until the next is asked for. */
export type Source = (from: number) => Iterable<Buffer>;

/** Thrown by a source at a size limit. What came before is all there is to judge by, but the file does not end there. */
export class CutShort extends Error {}

/** Gives each chunk to `take` until that returns false. Returns whether the end of the file was reached. */
export function readChunks(chunks: Iterable<Buffer>, take: (chunk: Buffer) => boolean): boolean {
  try {
    for (const chunk of chunks) if (!take(chunk)) return false;
    return true;
  } catch (error) {
    if (error instanceof CutShort) return false;
    throw error;
  }
}

/** One scan of a file, which consumes nothing. If the source throws, the next `run` goes on from the same place. */
export abstract class Pass {
  done = false;

  /** `offset` is that of the next chunk. */
  constructor(protected offset: number) {}

  run(source: Source): this {
    if (this.done) return this;
    if (readChunks(source(this.offset), (chunk) => this.feed(chunk))) this.end();
    this.done = true;
    return this;
  }

  /** Takes the next chunk, and says whether more is wanted. */
  feed(chunk: Buffer): boolean {
    if (this.done) return false;
    this.done = !this.take(chunk);
    this.offset += chunk.length;
    return !this.done;
  }

  /** Says that the file has ended. */
  end(): void {
    if (!this.done) this.finish();
    this.done = true;
  }

  /** Examines the next chunk. Returns false once it has seen enough. */
  protected abstract take(chunk: Buffer): boolean;

  /** Is called if the file ends before `take` has seen enough. */
  protected abstract finish(): void;
}

/** A pass that decodes. */
export abstract class DecodingPass extends Pass {
  /** The first bytes of a character that the last chunk ended in. */
  protected rest: Buffer = Buffer.alloc(0);

  constructor(
    readonly codec: Codec,
    offset: number,
    protected state = 0,
  ) {
    super(offset);
  }

  /** Is given each stretch of text, which took `size` bytes. Returns false to stop. */
  protected abstract onText(text: string, size: number): boolean;

  /** Is given the offset of each bad sequence. Returns false to stop. */
  protected abstract onFault(offset: number): boolean;

  protected take(chunk: Buffer): boolean {
    const bytes = this.rest.length === 0 ? chunk : Buffer.concat([this.rest, chunk]);
    const base = this.offset - this.rest.length;
    for (let start = 0; ;) {
      const { text, end, state, malformed } = this.codec.decode(bytes, start, bytes.length, this.state, false);
      this.state = state;
      if (!this.onText(text, end - start)) return false;
      if (malformed === 0) {
        this.rest = Buffer.from(bytes.subarray(end));
        return true;
      }
      if (!this.onFault(base + end)) return false;
      start = end + malformed;
    }
  }
}
