import { SEEK_END, SEEK_SET } from "../../sys/constants";
import type { FillResult, Layer } from "../Layer";
import { MAGIC } from "./Engine";
import { GzipReading } from "./GzipReading";

/** `:gzip(autopop)`: a file that is not gzip passes through. The first read tells, so that opening never waits. */
export class Autopop extends GzipReading {
  private isGzip: boolean | undefined = undefined;

  constructor(below: Layer<Buffer>) {
    super(below);
    this.argument = "autopop";
  }

  protected override fillStep(): FillResult {
    if (this.inflates()) return super.fillStep();
    const { below } = this;
    if (below.cursor === below.input.length && !below.fill(this.context.readSize)) return "ended";
    this.deliver(Buffer.from(below.input.subarray(below.cursor)));
    below.cursor = below.input.length;
    return "filled";
  }

  override mayWait(): boolean {
    if (this.isGzip) return super.mayWait();
    return this.below.cursor === this.below.input.length && this.below.mayWait();
  }

  override seek(offset: number, whence: number): void {
    if (this.inflates()) return super.seek(offset, whence);
    if (whence === SEEK_SET && offset < 0) throw this.failure("EINVAL", "lseek");
    this.below.seek(whence === SEEK_END ? offset : this.origin + offset, whence);
    this.restart(this.below.tell(this.below.cursor) - this.origin);
  }

  override reread(from: number): Iterable<Buffer> | undefined {
    return this.history(0) && this.rereadEither(from);
  }

  override release(): void {
    if (this.isGzip || this.cursor === this.input.length) return;
    this.below.unread(this.unconsumed());
    this.restart(this.tell(this.cursor));
  }

  override giveBack(): void {
    if (this.isGzip) return;
    this.release();
    this.below.giveBack();
  }

  private *rereadEither(from: number): Generator<Buffer> {
    yield* this.inflates() ? this.replay.from(from) : this.history(from)!;
  }

  /** An empty file is left undecided, since it may grow. */
  private inflates(): boolean {
    const { below } = this;
    while (this.isGzip === undefined) {
      const head = below.input.subarray(below.cursor, below.cursor + MAGIC.length);
      if (head.some((byte, index) => byte !== MAGIC[index])) this.isGzip = false;
      else if (head.length === MAGIC.length) this.isGzip = true;
      else if (below.fill(this.context.readSize)) continue;
      else if (head.length > 0) this.isGzip = false;
      else return false;
    }
    return this.isGzip;
  }
}
