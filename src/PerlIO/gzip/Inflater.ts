import type { Context } from "../Context";
import { Engine } from "./Engine";

/** Deflate expands about 1000 times at most, so a slice never gives more than some 8 MB. */
const SLICE = 8192;

/** The compressed bytes from an offset on, or undefined where they cannot be had again. */
export type History = (from: number) => Iterable<Buffer> | undefined;

/**
 * Inflates gzip members, and gives out all that comes before any damage.
 *
 * zlib drops the output of the call that meets the damage. So a second engine, the follower, inflates that last slice
 * again, one byte at a time. On a file it catches up by reading the file again. On a pipe it is fed every good slice.
 */
export class Inflater {
  /** What is wrong with the data after the last of the output. */
  damage: string | undefined = undefined;
  /** How many bytes were fed before any damage. */
  fed = 0;
  private readonly engine = Engine.take("inflate");
  private follower: Engine | undefined;
  private followed = 0;
  /** The part of the damaged slice that the follower has yet to inflate. */
  private damagedSlice: Buffer | undefined = undefined;

  constructor(
    private readonly history: History,
    private readonly context: Context,
  ) {
    this.follower = history(0) ? undefined : Engine.take("inflate");
  }

  /** Whether there is output or damage to report. Nothing may be fed until there is neither. */
  get hasResult(): boolean {
    return this.engine.output.length > 0 || this.damage !== undefined;
  }

  /** The next piece of output, if there is one. Repeatable. */
  next(): Buffer | undefined {
    if (this.damagedSlice) this.salvage();
    return this.engine.output.shift();
  }

  /** Inflates the start of `bytes`, and returns how many that was. Call it only while `hasResult` is false. */
  feed(bytes: Buffer): number {
    const slice = bytes.subarray(0, SLICE);
    this.engine.feed(slice);
    this.damage = this.engine.complaint;
    if (this.damage !== undefined) {
      this.damagedSlice = Buffer.from(slice);
    } else {
      if (this.follower) this.follow(slice);
      this.fed += slice.length;
    }
    return slice.length;
  }

  /** Says that the compressed bytes have ended. More may be fed if that was no damage. */
  end(): void {
    this.engine.finish();
    this.damage = this.engine.complaint;
  }

  release(): void {
    this.engine.release();
    this.follower?.release();
  }

  private follow(slice: Buffer): void {
    this.follower!.feed(slice);
    this.follower!.output = [];
    this.followed += slice.length;
  }

  /** Recovers the output that comes before the damage. */
  private salvage(): void {
    this.follower ??= Engine.take("inflate");
    const { follower, context } = this;
    const missed = slices(this.history(this.followed) ?? [], this.fed - this.followed);
    for (const slice of context.paced(missed)) this.follow(slice);
    while (this.damagedSlice!.length > 0 && follower.complaint === undefined) {
      follower.feed(this.damagedSlice!.subarray(0, 1));
      this.damagedSlice = this.damagedSlice!.subarray(1);
      context.pace();
    }
    this.engine.output = follower.output;
    follower.output = [];
    this.damagedSlice = undefined;
  }
}

/** The first `count` bytes of `chunks`, in slices. */
export function* slices(chunks: Iterable<Buffer>, count: number): Generator<Buffer> {
  let left = count;
  if (left === 0) return;
  for (const chunk of chunks) {
    const end = Math.min(chunk.length, left);
    for (let at = 0; at < end; at += SLICE) yield chunk.subarray(at, Math.min(at + SLICE, end));
    left -= end;
    if (left === 0) return;
  }
}
