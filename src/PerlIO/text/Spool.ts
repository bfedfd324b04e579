import { Generating } from "../Generating";
import type { FillResult, Layer } from "../Layer";

interface Held {
  offset: number;
  bytes: Buffer;
}

/** Lets the layer above look ahead in a pipe. What was looked at is held, in the chunks it came in, until it is read. */
export class Spool extends Generating {
  /** What follows `input`, from the index `next` on. */
  private held: (Held | undefined)[] = [];
  private next = 0;

  /** Takes over the unconsumed input of `below`, so that it can go under a layer that is in the middle of that. */
  constructor(below: Layer<Buffer>) {
    super(below);
    this.position = below.tell(below.cursor);
    if (below.cursor < below.input.length) this.fillStep();
  }

  /** The bytes from the offset `from` on, which has not been consumed. It waits for them. */
  *ahead(from: number): Generator<Buffer> {
    if (from < this.position) yield this.input.subarray(from - this.tell(0));
    let index = this.held.length;
    while (index > this.next && endOf(this.held[index - 1]!) > from) index--;
    for (; index < this.held.length || this.hold(); index++) {
      const { offset, bytes } = this.held[index]!;
      yield bytes.subarray(Math.max(0, from - offset));
    }
  }

  protected fillStep(): FillResult {
    if (this.next === this.held.length && !this.hold()) return "ended";
    this.deliver(this.held[this.next]!.bytes);
    this.held[this.next++] = undefined;
    if (this.next === this.held.length) this.held.length = this.next = 0;
    return "filled";
  }

  mayWait(): boolean {
    const { below } = this;
    return this.next === this.held.length && below.cursor === below.input.length && below.mayWait();
  }

  release(): void {
    const bytes = Buffer.concat([this.unconsumed(), ...this.held.slice(this.next).map((held) => held!.bytes)]);
    if (bytes.length > 0) this.below.unread(bytes);
    this.forget();
  }

  giveBack(): void {
    this.release();
    this.below.giveBack();
  }

  seek(offset: number, whence: number): void {
    this.below.seek(offset, whence);
    this.forget();
  }

  write(chunk: Buffer): void {
    this.below.write(chunk);
    if (!this.context.isDuplex) this.position += chunk.length;
  }

  private forget(): void {
    this.held.length = this.next = 0;
    this.restart(this.below.tell(this.below.cursor));
  }

  /** Reads one more chunk. Returns false at the end. */
  private hold(): boolean {
    const { below } = this;
    if (below.cursor === below.input.length && !below.fill(this.context.readSize)) return false;
    const last = this.held.at(-1);
    this.held.push({
      offset: last ? endOf(last) : this.position,
      bytes: Buffer.from(below.input.subarray(below.cursor)),
    });
    below.cursor = below.input.length;
    return true;
  }
}

function endOf({ offset, bytes }: Held): number {
  return offset + bytes.length;
}
