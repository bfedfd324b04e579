import { Engine } from "./Engine";

/** Deflate expands about 1000 times at most, so a slice never gives more than some 8 MB. */
const SLICE = 8192;

/** The compressed bytes from an offset on, or undefined where they cannot be had again. */
export type History = (from: number) => Iterable<Buffer> | undefined;

/**
 * Inflates gzip members, and gives out all that comes before any damage.
 *
 * zlib drops the output of the call that meets the damage. A second engine therefore goes over that last slice a byte
 * at a time. It gets there by reading the file again, or else by following a slice behind all along.
 */
export class Inflater {
  /** What is wrong with the data after the last of the output. */
  damage: string | undefined = undefined;
  /** How many bytes were fed before any damage. */
  fed = 0;
  private readonly engine = Engine.take("inflate");
  private follower: Engine | undefined;
  private followed = 0;
  /** The slice that holds the damage, until its output has been salvaged. */
  private wreck: Buffer | undefined = undefined;

  constructor(private readonly history: History) {
    this.follower = history(0) ? undefined : Engine.take("inflate");
  }

  /** Whether there is output or damage to report. Nothing may be fed until there is neither. */
  get hasResult(): boolean {
    return this.engine.output.length > 0 || this.damage !== undefined;
  }

  /** It may have to read the file again. If that throws, another call goes on from there. */
  next(): Buffer | undefined {
    if (this.wreck) this.salvage(this.wreck);
    return this.engine.output.shift();
  }

  /** Inflates the start of `bytes`, and returns how many that was. There is no output waiting, and no damage. */
  feed(bytes: Buffer): number {
    const slice = bytes.subarray(0, SLICE);
    this.engine.feed(slice);
    this.damage = this.engine.complaint;
    if (this.damage !== undefined) {
      this.wreck = Buffer.from(slice);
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

  private salvage(wreck: Buffer): void {
    const follower = (this.follower ??= Engine.take("inflate"));
    for (const slice of slices(this.history(this.followed) ?? [], this.fed - this.followed)) this.follow(slice);
    for (let at = 0; at < wreck.length; at++) follower.feed(wreck.subarray(at, at + 1));
    this.engine.output = follower.output.length > 0 ? [follower.drain()] : [];
    this.wreck = undefined;
  }
}

/** The first `count` bytes of `chunks`. */
export function* slices(chunks: Iterable<Buffer>, count: number): Generator<Buffer> {
  if (count === 0) return;
  for (const chunk of chunks) {
    const end = Math.min(chunk.length, count);
    for (let at = 0; at < end; at += SLICE) yield chunk.subarray(at, Math.min(at + SLICE, end));
    if ((count -= end) === 0) return;
  }
}
