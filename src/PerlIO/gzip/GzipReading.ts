import { SEEK_END, SEEK_SET } from "../../sys/constants";
import type { IOError } from "../../base/errors";
import { Compressed } from "./Compressed";
import { Inflater } from "./Inflater";

/** `:gzip` on a handle that reads. */
export class GzipReading extends Compressed {
  private inflater = new Inflater(this.history);
  /** The offset of the inflater's next output. After a seek it lags behind `position` until `fill` skips the gap. */
  private inflated = 0;
  /** Bytes that were put back lie before this offset, and a seek must not find them. */
  private pushbackEnd = 0;

  fill(): boolean {
    for (;;) {
      const chunk = this.nextChunk();
      if (!chunk) return false;
      const gap = this.position - this.inflated;
      this.inflated += chunk.length;
      if (gap < chunk.length) return (this.deliver(chunk.subarray(gap)), true);
      this.context.pace?.();
    }
  }

  mayWait(): boolean {
    return !this.inflateBuffered() && this.below.mayWait();
  }

  override unread(chunk: Buffer): void {
    this.pushbackEnd = Math.max(this.pushbackEnd, this.tell(this.cursor));
    super.unread(chunk);
  }

  /** Going back past the input starts again from the first member. So does any seek after damage, which may be mended. */
  seek(offset: number, whence: number): void {
    const target = whence === SEEK_END ? this.measure() + offset : offset;
    if (target < 0) throw this.failure("EINVAL", "lseek");
    const retries = this.inflater.damage !== undefined && this.history(0) !== undefined;
    if (!retries && target >= Math.max(this.tell(0), this.pushbackEnd) && target <= this.position) {
      this.cursor = target - this.tell(0);
    } else {
      if (retries || target < this.inflated) this.rewind();
      this.restart(target);
      this.pushbackEnd = 0;
    }
    this.clearEnd();
  }

  write(): void {
    throw this.failure("EBADF", "write");
  }

  override close(): void {
    super.close();
    this.inflater.release();
  }

  private nextChunk(): Buffer | undefined {
    const { inflater } = this;
    while (!this.inflateBuffered()) {
      if (this.below.fill(this.context.readSize)) continue;
      inflater.end();
      break;
    }
    const chunk = inflater.next();
    if (!chunk && inflater.damage !== undefined) throw this.damaged(inflater.damage);
    return chunk;
  }

  /** Inflates what the layer below has ready until there is output or damage, and says whether there is. */
  private inflateBuffered(): boolean {
    const { inflater, below } = this;
    while (!inflater.hasOutput && inflater.damage === undefined) {
      if (below.cursor === below.input.length) return false;
      below.cursor += inflater.feed(below.input.subarray(below.cursor));
    }
    return true;
  }

  private rewind(): void {
    this.below.seek(this.origin, SEEK_SET);
    this.inflater.release();
    this.inflater = new Inflater(this.history);
    this.inflated = 0;
  }

  private measure(): number {
    if (!this.history(0)) throw this.failure("ESPIPE", "lseek");
    const { size, damage } = this.replay.measure();
    if (damage !== undefined) throw this.damaged(damage);
    return size;
  }

  private damaged(damage: string): IOError {
    return this.failure("EIO", "read", `bad gzip data: ${damage}`);
  }
}
