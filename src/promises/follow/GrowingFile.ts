import { NO_BYTES } from "../../PerlIO/Layer";
import { allocateForReads } from "../../base/spare";
import type { Place } from "./checkpoints";
import { headDigest, LONGEST_TAIL, TailDigests, tailStart } from "./digests";
import type { LogFile } from "./LogFile";
import { aligned, endOfData, SHORTEST_HOLE, startOfData } from "./nuls";

const SMALLEST_READ = SHORTEST_HOLE;
const LARGEST_READ = 1 << 20;
/** A large read is handed out in parts, since V8 is slow to allocate a string of 128 KB or more. */
const LARGEST_BLOCK = 60_000;

/** Thrown when bytes that were read from a log are no longer in it. */
export class Truncated extends Error {
  /** `place` is given if the latest read has passed the last place that is known to be in the old log. */
  constructor(readonly place?: Place) {
    super("the log was truncated");
  }
}

/** New bytes of a log, after enough of the earlier ones to compute a tail digest for any offset among them. */
export interface Block {
  bytes: Buffer;
  /** The file offset of `bytes[0]`. */
  base: number;
  /** The index of the first new byte. */
  start: number;
  /** What a checkpoint says of the file. */
  inode: string;
  head: Buffer;
  modified: number;
}

/**
 * Reads the bytes that are added to a log, and makes sure that they belong to the same log as the earlier ones. The size
 * cannot show that, since a file that was truncated may have grown again. So each read also takes the bytes just before
 * it, and the start of the file, and compares them.
 */
export class GrowingFile {
  /** Whether the last read found NULs at the end. They may be filled in with no change to the file's size or times. */
  endsInNuls = false;
  /** The bytes before the next read, as a block that has no new ones. */
  behind: Block;
  /** The latest read, whose memory the next one reuses. It is dropped at the end of the file. */
  private latest: { block: Block; room: Buffer } | undefined = undefined;
  private readSize = SMALLEST_READ;
  /** The offset and the file's state at the last search that found only NULs. */
  private fruitlessSearch = "";

  constructor(private readonly file: LogFile) {
    this.behind = this.blockOf(NO_BYTES, 0, 0);
  }

  /** The offset of the next read. */
  get position(): number {
    return this.behind.base + this.behind.start;
  }

  /** The place at `position`. */
  get place(): Place {
    const { bytes, base, start, inode, head, modified } = this.behind;
    const offset = this.position;
    const tail = new TailDigests(bytes, base).at(start);
    const firstBytes = head.subarray(0, endOfData(head));
    return { inode, offset, head: headDigest(head, offset), tail, modified, firstBytes };
  }

  async moveTo(offset: number): Promise<void> {
    const base = tailStart(offset);
    const bytes = await this.file.read(base, offset - base);
    if (base + bytes.length < offset) throw new Truncated();
    await this.checkHead();
    this.behind = this.blockOf(bytes, base, bytes.length);
    this.latest = undefined;
  }

  /** Moves to before `block.bytes[index]`, which needs no read. */
  advance(block: Block, index: number): void {
    const base = tailStart(block.base + index);
    const bytes = Buffer.from(block.bytes.subarray(base - block.base, index));
    this.behind = { ...block, bytes, base, start: bytes.length };
  }

  /**
   * Some whole code units of `width` bytes after `position`, or undefined if there are none yet. They last until the next
   * call. It moves only to skip a hole. NULs at the end of the file are left out.
   */
  async peek(width: number): Promise<Block | undefined> {
    const known = this.latest?.block;
    const block = known && this.position < known.base + known.bytes.length ? known : await this.readOn(width);
    if (!block) return undefined;
    const start = this.position - block.base;
    // Ending after data keeps a run of NULs in one block.
    const lastByte = startOfData(block.bytes, start + LARGEST_BLOCK - 1);
    return { ...block, bytes: block.bytes.subarray(0, aligned(lastByte + width, width)), start };
  }

  /** The offset of the first byte from `from` on that is not NUL, or undefined. It takes flat memory. */
  async findData(from: number): Promise<number | undefined> {
    const first = await this.file.read(from, SMALLEST_READ);
    if (startOfData(first) < first.length) return from + startOfData(first);
    this.endsInNuls = first.length > 0;

    const { size, mtimeNs } = await this.file.stat();
    const search = `${from} ${size} ${mtimeNs}`;
    if (first.length < SMALLEST_READ || search === this.fruitlessSearch) return undefined;
    const found = await this.file.skipNuls(from + first.length);
    if (found === undefined) {
      this.fruitlessSearch = search;
      return undefined;
    }
    // A writer that fills the NULs from their start may have overtaken the search.
    return first.equals(await this.file.read(from, SMALLEST_READ)) ? found : this.findData(from);
  }

  /** Throws Truncated if the file no longer starts as it did. */
  async checkHead(): Promise<void> {
    const { file } = this;
    const known = file.head.subarray(0, endOfData(file.head));
    await file.refresh();
    if (!known.equals(file.head.subarray(0, known.length))) throw new Truncated();
  }

  private async readOn(width: number): Promise<Block | undefined> {
    for (;;) {
      const { bytes: known, base, start } = this.behind;
      const wanted = start + this.readSize;
      const spare = this.latest?.room;
      const room = spare && spare.length >= wanted ? spare : allocateForReads(this.readSize + LONGEST_TAIL);
      this.latest = undefined;
      const bytes = await this.file.read(base, wanted, room);
      if (!known.equals(bytes.subarray(0, start))) throw new Truncated();
      const isFull = bytes.length === wanted;
      this.readSize = isFull ? Math.min(4 * this.readSize, LARGEST_READ) : SMALLEST_READ;

      const end = Math.min(aligned(endOfData(bytes) + width - 1, width), aligned(bytes.length, width));
      if (end > start) {
        await this.checkHead();
        this.latest = { block: this.blockOf(bytes.subarray(0, end), base, start), room };
        return this.latest.block;
      }
      this.endsInNuls = bytes.length > start;
      const data = isFull ? await this.findData(this.position) : undefined;
      if (data === undefined) return undefined;
      await this.moveTo(aligned(data, width));
    }
  }

  private blockOf(bytes: Buffer, base: number, start: number): Block {
    const { head, stats } = this.file;
    return { bytes, base, start, inode: String(stats.ino), head, modified: Number(stats.mtimeMs) };
  }
}
