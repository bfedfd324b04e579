import { systemName } from "../../sys/paths";
import { IOError } from "../../base/errors";
import type { Place } from "./checkpoints";
import { headDigest, TailDigests, tailStart } from "./digests";
import type { Listing } from "./Listings";
import { LogFile } from "./LogFile";
import type { Generation } from "./rotatedNames";

/** How much of the end of a file is compared with the log that it may be a copy of. */
const COMPARED_BYTES = 4096;

/** Failures that say nothing about the file. They must not make `follow` skip it. */
const SHORTAGES = ["EMFILE", "ENFILE", "ENOMEM"];

/** Answers questions about the contents of the files in a listing. A rotated file that cannot be read has no contents. */
export class Probes {
  /** Why each of those files could not be read. */
  readonly failures = new Map<Generation, IOError>();

  /** `verdicts` outlasts the listing, since each of its answers may have cost the decompression of a large file. */
  constructor(
    readonly listing: Listing,
    private readonly verdicts: Map<string, boolean>,
    private readonly signal: AbortSignal,
  ) {}

  /** Resolves with undefined for a rotated file that cannot be opened, and rejects for the current log. */
  async open(generation: Generation): Promise<LogFile | undefined> {
    const isRotated = generation !== this.listing.current;
    try {
      return await LogFile.open(systemName(generation.path), isRotated, this.signal);
    } catch (error) {
      if (!isRotated || !(error instanceof IOError) || SHORTAGES.includes(error.code)) throw error;
      this.failures.set(generation, error);
      return undefined;
    }
  }

  /** Whether the file has the bytes that were read up to `place`. */
  async holds(generation: Generation, place: Place): Promise<boolean> {
    if (place.offset === 0 && !place.firstBytes?.length) return true;
    const { ino, size, mtimeNs } = generation.stats;
    const key = [ino, size, mtimeNs, place.offset, place.head, place.tail].join();
    const verdict =
      this.verdicts.get(key) ??
      (await this.inspect(generation, async (file) => {
        const holds = await hasPlace(file, place);
        if (file.isCompressed && file.stats.ino === ino) this.verdicts.set(key, holds);
        return holds;
      }));
    return verdict ?? false;
  }

  /** Whether the file has bytes after `offset`. One that cannot be read may have. */
  async hasDataAfter(generation: Generation, offset: number): Promise<boolean> {
    if (generation.stats.size === 0n) return false;
    return (await this.inspect(generation, async (file) => (await file.read(offset, 1)).length > 0)) ?? true;
  }

  /** Whether all of a rotated file is also the start of the current log, as after the first step of `copytruncate`. */
  async isStartOfCurrent(generation: Generation): Promise<boolean> {
    const { current } = this.listing;
    if (!current || generation.stats.size > current.stats.size) return false;
    const size = Number(generation.stats.size);
    const sample = async (file: LogFile): Promise<Buffer | undefined> => {
      if (file.isCompressed) return undefined;
      const length = Math.min(size, COMPARED_BYTES);
      return Buffer.concat([await file.read(0, length), await file.read(size - length, length)]);
    };
    const copy = await this.inspect(generation, sample);
    return copy !== undefined && copy.equals((await this.inspect(current, sample))!);
  }

  /** A place near the start of a file, by which it can be found again. */
  async placeIn(generation: Generation): Promise<Place> {
    const head = (await this.inspect(generation, (file) => Promise.resolve(file.head))) ?? Buffer.alloc(0);
    const { ino, mtimeMs } = generation.stats;
    const offset = head.length;
    return { inode: String(ino), offset, head: headDigest(head, offset), tail: undefined, modified: Number(mtimeMs) };
  }

  private async inspect<Result>(
    generation: Generation,
    look: (file: LogFile) => Promise<Result>,
  ): Promise<Result | undefined> {
    const file = await this.open(generation);
    try {
      return file && (await look(file));
    } finally {
      await file?.close();
    }
  }
}

async function hasPlace(file: LogFile, { offset, head, tail, firstBytes }: Place): Promise<boolean> {
  if (file.head.length === 0 || headDigest(file.head, offset) !== head) return false;
  // A copy may have been made before the last of the first bytes were written.
  const expected = file.isRotated ? firstBytes?.subarray(0, file.head.length) : firstBytes;
  if (expected && !expected.equals(file.head.subarray(0, expected.length))) return false;
  const base = tailStart(offset);
  const bytes = await file.read(base, offset - base);
  if (base + bytes.length < offset) return false;
  return tail === undefined || new TailDigests(bytes, base).at(bytes.length) === tail;
}
