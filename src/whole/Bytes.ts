import type { Context } from "../PerlIO/Context";
import { Device, type FillResult, NO_BYTES } from "../PerlIO/Layer";
import { IOError } from "../base/errors";

/** A whole file in memory, which is either read through once or written from nothing. */
export class Bytes extends Device<Buffer> {
  readonly unit = "buffer";
  readonly descriptor = undefined;
  input = NO_BYTES;
  cursor = 0;
  /** The output so far. */
  readonly written: Buffer[] = [];
  private writtenLength = 0;

  constructor(
    context: Context,
    private readonly contents = NO_BYTES,
  ) {
    super(context);
    this.name = "bytes";
  }

  protected fillStep(want: number): FillResult {
    const { length } = this.input;
    this.input = this.contents.subarray(0, length + Math.max(want, this.context.readSize));
    return this.input.length > length ? "filled" : "ended";
  }

  mayWait(): boolean {
    return false;
  }

  tell(index: number): number {
    return index + this.writtenLength;
  }

  /** The text layers give back only what they took. */
  unread(chunk: Buffer): void {
    this.cursor -= chunk.length;
  }

  giveBack(): void {}

  seek(): void {
    throw new IOError("ESPIPE", "lseek", { path: this.context.path });
  }

  write(chunk: Buffer): void {
    this.written.push(chunk);
    this.writtenLength += chunk.length;
  }

  override *reread(from: number): Iterable<Buffer> {
    const { contents, context } = this;
    for (let at = from; at < contents.length; at += context.readSize)
      yield contents.subarray(at, at + context.readSize);
  }
}
