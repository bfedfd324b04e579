import type { Context } from "../Context";
import { NO_BYTES } from "../Layer";
import { type History, Inflater, slices } from "./Inflater";

/** Inflates a file a second time, for `reread` and to measure it. It keeps its place across a `NotYet`. */
export class Replay {
  private inflater: Inflater | undefined = undefined;
  /** The latest output, and its offset. */
  private chunk = NO_BYTES;
  private offset = 0;

  /** Only the first `limit` compressed bytes count. */
  constructor(
    private readonly history: History,
    private readonly context: Context,
    private readonly limit = Infinity,
  ) {}

  /** The inflated bytes from `from` on, up to any damage. Returns their end, and that damage. */
  *from(from: number): Generator<Buffer, { size: number; damage: string | undefined }> {
    // Start again for an earlier offset, and for offset 0, since the file may have changed.
    if (from < this.offset || (from === 0 && this.end > 0)) this.release();
    this.inflater ??= new Inflater(this.history, this.context);
    const { inflater } = this;
    yield* this.output(inflater, from);
    if (inflater.damage === undefined) {
      for (const slice of slices(this.history(inflater.fed) ?? [], this.limit - inflater.fed)) {
        inflater.feed(slice);
        yield* this.output(inflater, Math.max(from, this.end));
        if (inflater.damage !== undefined) break;
        this.context.pace();
      }
    }
    if (inflater.damage === undefined) inflater.end();
    const result = { size: this.end, damage: inflater.damage };
    this.release();
    return result;
  }

  /** The inflated size, up to any damage. */
  measure(): { size: number; damage: string | undefined } {
    return this.from(Infinity).next().value as ReturnType<Replay["measure"]>;
  }

  release(): void {
    this.inflater?.release();
    this.inflater = undefined;
    this.chunk = NO_BYTES;
    this.offset = 0;
  }

  private get end(): number {
    return this.offset + this.chunk.length;
  }

  private *output(inflater: Inflater, from: number): Generator<Buffer> {
    for (;;) {
      if (from < this.end) yield this.chunk.subarray(Math.max(0, from - this.offset));
      const next = inflater.next();
      if (!next) return;
      this.offset = this.end;
      this.chunk = next;
    }
  }
}
