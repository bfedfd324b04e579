import type { Codec } from "../../Encode/codec";
import { NO_BYTES } from "../Layer";

/** The bytes of a file from an offset on. A chunk lasts only until the next is asked for. */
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

/** A look through a file that consumes nothing. If the source throws, as with `NotYet`, the next `run` goes on from there. */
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

  /** Returns false once it has seen enough. */
  protected abstract take(chunk: Buffer): boolean;

  protected abstract finish(): void;
}

/** A pass that decodes. */
export abstract class DecodingPass extends Pass {
  /** The start of a character that the last chunk cut. */
  protected rest = NO_BYTES;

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
      if (malformed === 0) return ((this.rest = Buffer.from(bytes.subarray(end))), true);
      if (!this.onFault(base + end)) return false;
      start = end + malformed;
    }
  }
}
