import { type Chunk, type FillResult, Filter, type Layer, type Unit } from "../Layer";
import type { Change } from "../Stack";

export const pushPerlio: Change = (stack) => stack.push((top) => new Perlio(top));

/**
 * `:perlio`: buffering. Every layer holds its own input, and the stream holds the output. So this layer has no buffer of
 * its own: it only asks the layer below for a large amount at a time.
 */
export class Perlio<T extends Chunk> extends Filter<T, T> {
  constructor(below: Layer<T>) {
    super(below);
    this.name = "perlio";
  }

  get unit(): Unit {
    return this.below.unit;
  }

  get input(): T {
    return this.below.input;
  }

  get cursor(): number {
    return this.below.cursor;
  }

  set cursor(index: number) {
    this.below.cursor = index;
  }

  protected fillStep(want: number): FillResult {
    return this.below.fill(this.context.readAhead(want)) ? "filled" : "ended";
  }

  mayWait(): boolean {
    return this.below.mayWait();
  }

  tell(index: number): number {
    return this.below.tell(index);
  }

  override sizeOf(chunk: T): number {
    return this.below.sizeOf(chunk);
  }

  unread(chunk: T): void {
    this.below.unread(chunk);
  }

  release(): void {}

  giveBack(): void {
    this.below.giveBack();
  }

  seek(offset: number, whence: number): void {
    this.below.seek(offset, whence);
  }

  write(chunk: T): void {
    this.below.write(chunk);
  }

  override showsDevice(): boolean {
    return this.below.showsDevice();
  }

  override survivesRaw(): boolean {
    return true;
  }

  override reread(from: number): Iterable<Buffer> | undefined {
    return this.below.reread(from);
  }
}
