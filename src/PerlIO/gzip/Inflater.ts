import { Engine } from "./Engine";

/** Deflate expands about 1000 times at most, so a slice never gives more than some 8 MB. */
const SLICE = 8192;

/** The compressed bytes from the first on, or undefined where they cannot be had again. */
export type History = () => Iterable<Buffer> | undefined;

/**
 * Inflates gzip members, and gives out all that comes before any damage.
 *
 * zlib drops the output of the call that meets the damage. A second engine therefore goes over that last slice a byte
 * at a time. It gets there by reading the file again, or else by following a slice behind all along.
 */
export class Inflater {
  /** What is wrong with the data after the last of the output. */
  damage: string | undefined = undefined;
  private readonly engine = Engine.take("inflate");
  private readonly follower: Engine | undefined;
  private fed = 0;
  /** Whether the zeros that may fill up the end of a file have started. */
  private padded = false;

  constructor(private readonly history: History) {
    this.follower = history() ? undefined : Engine.take("inflate");
  }

  get hasOutput(): boolean {
    return this.engine.output.length > 0;
  }

  next(): Buffer | undefined {
    return this.engine.output.shift();
  }

  /** Inflates the start of `bytes`, and returns how many that was. There is no output waiting, and no damage. */
  feed(bytes: Buffer): number {
    const slice = bytes.subarray(0, SLICE);
    const used = this.padded ? 0 : this.engine.feed(slice);
    this.damage = this.engine.complaint;
    if (this.damage !== undefined) {
      this.engine.output = this.salvage(slice);
    } else if (used < slice.length) {
      this.padded = true;
      if (slice.subarray(used).some((byte) => byte !== 0)) this.damage = "stray bytes after the last member";
    } else {
      this.follower?.feed(slice);
      this.follower?.drain();
      this.fed += used;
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

  private salvage(slice: Buffer): Buffer[] {
    const engine = this.follower ?? Engine.take("inflate");
    try {
      for (const earlier of slices(this.history() ?? [], this.fed)) {
        engine.feed(earlier);
        engine.output = [];
      }
      for (let at = 0; at < slice.length && engine.complaint === undefined; at++)
        engine.feed(slice.subarray(at, at + 1));
      return engine.output.length > 0 ? [engine.drain()] : [];
    } finally {
      if (engine !== this.follower) engine.release();
    }
  }
}

/** All that `history` inflates to, up to any damage. Returns that damage. */
export function* inflateAll(history: History): Generator<Buffer, string | undefined> {
  const inflater = new Inflater(history);
  try {
    for (const slice of slices(history() ?? [], Infinity)) {
      inflater.feed(slice);
      for (let chunk; (chunk = inflater.next());) yield chunk;
      if (inflater.damage !== undefined) return inflater.damage;
    }
    inflater.end();
    return inflater.damage;
  } finally {
    inflater.release();
  }
}

/** The first `count` bytes of `chunks`. */
export function* slices(chunks: Iterable<Buffer>, count: number): Generator<Buffer> {
  for (const chunk of chunks) {
    const end = Math.min(chunk.length, count);
    for (let at = 0; at < end; at += SLICE) yield chunk.subarray(at, Math.min(at + SLICE, end));
    if ((count -= end) === 0) return;
  }
}
