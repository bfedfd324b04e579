import { Filter, NO_BYTES } from "./Layer";

/** A layer whose input cannot be mapped back to the bytes below. It consumes those at once, and has its own offsets. */
export abstract class Generating extends Filter<Buffer, Buffer> {
  readonly unit = "buffer";
  input: Buffer = NO_BYTES;
  cursor = 0;
  /** The offset of the end of `input`, or of the next write. */
  protected position = 0;

  tell(index: number): number {
    return this.position - (this.input.length - index);
  }

  unread(chunk: Buffer): void {
    this.input = Buffer.concat([chunk, this.unconsumed()]);
    this.cursor = 0;
  }

  protected unconsumed(): Buffer {
    return this.input.subarray(this.cursor);
  }

  /** Adds `chunk`, which the layer then owns, to the input. */
  protected deliver(chunk: Buffer): void {
    this.input = this.cursor === this.input.length ? chunk : Buffer.concat([this.unconsumed(), chunk]);
    this.cursor = 0;
    this.position += chunk.length;
  }

  /** Drops the input, so that the next byte has the offset `position`. */
  protected restart(position: number): void {
    this.input = NO_BYTES;
    this.cursor = 0;
    this.position = position;
  }
}
