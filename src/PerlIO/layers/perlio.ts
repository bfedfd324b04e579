import { Forwarding } from "../Forwarding";
import type { Chunk, FillResult, Layer } from "../Layer";
import type { Change } from "../Stack";

export const pushPerlio: Change = (stack) => stack.push((top) => new Perlio(top));

/**
 * `:perlio`: buffering. Every layer holds its own input, and the stream holds the output. So this layer has no buffer of
 * its own: it only asks the layer below for a large amount at a time.
 */
export class Perlio<T extends Chunk> extends Forwarding<T> {
  constructor(below: Layer<T>) {
    super(below);
    this.name = "perlio";
  }

  get input(): T {
    return this.below.input;
  }

  protected fillStep(want: number): FillResult {
    return this.below.fill(this.context.readAhead(want)) ? "filled" : "ended";
  }

  mayWait(): boolean {
    return this.below.mayWait();
  }

  override sizeOf(chunk: T): number {
    return this.below.sizeOf(chunk);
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
