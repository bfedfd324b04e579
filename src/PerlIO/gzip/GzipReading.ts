import { SEEK_END, SEEK_SET } from "../../sys/constants";
import type { IOError } from "../../base/errors";
import type { FillResult } from "../Layer";
import { Compressed } from "./Compressed";
import { Inflater } from "./Inflater";

/** `:gzip` on a handle that reads. */
export class GzipReading extends Compressed {
  private inflater = new Inflater(this.history, this.context);
  /** The offset of the inflater's next output. After a seek it lags behind `position` until `fill` skips the gap. */
  private inflated = 0;
  /** Bytes that were put back lie before this offset, and a seek must not find them. */
  private pushbackEnd = 0;

  protected fillStep(): FillResult {
    const { inflater, below } = this;
    const chunk = inflater.next();
    if (chunk) return this.deliverPastGap(chunk);
    if (inflater.damage !== undefined) throw this.damaged(inflater.damage);
    if (below.cursor < below.input.length) {
      this.inflateSlice();
    } else if (!below.fill(this.context.readSize)) {
      inflater.end();
      if (!inflater.hasResult) return "ended";
    }
    return "again";
  }

  /** The compressed bytes that have arrived may not be enough for any output, so this has to inflate them. */
  mayWait(): boolean {
    const { inflater, below } = this;
    while (!inflater.hasResult && below.cursor < below.input.length) {
      this.inflateSlice();
      // This loop cannot be paced. Under the driver nothing blocks, so an answer of "it may" does no harm.
      if (this.context.isDriven) break;
    }
    return !inflater.hasResult && below.mayWait();
  }

  override unread(chunk: Buffer): void {
    this.pushbackEnd = Math.max(this.pushbackEnd, this.tell(this.cursor));
    super.unread(chunk);
  }

  /** A seek to before `input` inflates again from the first member. So does any seek after damage: the file may be repaired. */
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

  /** Delivers the part of `chunk` that a seek has not skipped. */
  private deliverPastGap(chunk: Buffer): FillResult {
    const gap = this.position - this.inflated;
    this.inflated += chunk.length;
    if (gap >= chunk.length) return "again";
    this.deliver(chunk.subarray(gap));
    return "filled";
  }

  private inflateSlice(): void {
    const { inflater, below } = this;
    below.cursor += inflater.feed(below.input.subarray(below.cursor));
  }

  private rewind(): void {
    this.below.seek(this.origin, SEEK_SET);
    this.inflater.release();
    this.inflater = new Inflater(this.history, this.context);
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
