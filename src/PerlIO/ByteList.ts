import { allocate } from "../base/spare";
import { NO_BYTES } from "./Layer";

/** Bytes that are collected in one buffer, which grows as it must and is used again. */
export class ByteList {
  length = 0;
  private buffer = NO_BYTES;

  /** Adds a byte string, and then `bytes`. */
  add(text: string, bytes: Uint8Array): void {
    const needed = this.length + text.length + bytes.length;
    if (needed > this.buffer.length) this.buffer = this.copyInto(Buffer.allocUnsafe(2 * needed));
    if (text !== "") this.length += this.buffer.write(text, this.length, "latin1");
    this.buffer.set(bytes, this.length);
    this.length = needed;
  }

  /** Empties it, and returns a copy of what it held, which the caller owns. */
  take(): Buffer {
    const bytes = this.copyInto(allocate(this.length)).subarray(0, this.length);
    this.length = 0;
    return bytes;
  }

  private copyInto(target: Buffer): Buffer {
    this.buffer.copy(target, 0, 0, this.length);
    return target;
  }
}
