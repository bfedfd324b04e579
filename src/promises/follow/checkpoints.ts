// The stored form of a place in a log.
import { wrongType } from "../../base/arguments";
import { HEAD_SIZE, headDigest, TailDigests } from "./digests";
import type { Block } from "./GrowingFile";

/**
 * The place after a line that {@link follow} gave. It is plain JSON: store it whole, and pass it back as `from`. Every
 * later release reads it.
 *
 * @group Following
 */
export interface Checkpoint {
  /** The version of this format. */
  version: 1;
  /** The file's inode number, in decimal. */
  inode: string;
  /** The byte offset after the line. In a compressed file it counts the decompressed bytes. */
  offset: number;
  /** A digest of the file's start up to `offset`, of at most 1,024 bytes, since a new file may get an old one's inode. */
  head: string;
  /**
   * The file's modification time and a digest of the bytes just before `offset`. They tell logs apart that start alike.
   * A checkpoint without this field works too.
   */
  tail?: string | undefined;
}

/** What is known of a place in a log, by which its file is found again after a rotation. */
export interface Place {
  inode: string;
  offset: number;
  head: string;
  /** The tail digest. */
  tail: number | undefined;
  /** The file's modification time in milliseconds, when the place was read. */
  modified: number | undefined;
  /** The first bytes of the file, if this process has read them. They may go on past `offset`. */
  firstBytes?: Buffer;
}

const TAIL = /^(-?\d+):([0-9a-f]{8})$/;

/** Throws a TypeError if `from` is no checkpoint. */
export function placeOf(from: unknown): Place {
  const { version, inode, offset, head, tail } = Object(from) as Partial<Checkpoint>;
  const isOffset = typeof offset === "number" && Number.isSafeInteger(offset) && offset >= 0;
  if (version !== 1 || typeof inode !== "string" || !isOffset || typeof head !== "string") {
    throw wrongType("from", '"start", "end", { last } or a checkpoint that follow gave', from);
  }
  const parts = TAIL.exec(String(tail));
  if (!parts) return { inode, offset, head, tail: undefined, modified: undefined };
  return { inode, offset, head, tail: parseInt(parts[2], 16) | 0, modified: Number(parts[1]) };
}

/** Makes the checkpoints in one block, for rising offsets. */
export class Checkpoints {
  private readonly tails: TailDigests;
  private readonly tailPrefix: string;
  /** The head digest for every offset from `HEAD_SIZE` on. */
  private wholeHead: string | undefined = undefined;

  constructor(private readonly block: Block) {
    this.tails = new TailDigests(block.bytes, block.base);
    this.tailPrefix = `${block.modified}:`;
  }

  /** The checkpoint before `block.bytes[index]`. */
  at(index: number): Checkpoint {
    const { base, inode } = this.block;
    const offset = base + index;
    const tail = this.tailPrefix + hexadecimal(this.tails.at(index));
    return { version: 1, inode, offset, head: this.headAt(offset), tail };
  }

  private headAt(offset: number): string {
    if (offset < HEAD_SIZE) return headDigest(this.block.head, offset);
    this.wholeHead ??= headDigest(this.block.head, HEAD_SIZE);
    return this.wholeHead;
  }
}

const DIGITS = Buffer.from("0123456789abcdef");

/** Eight digits. This runs for every line, and `toString(16)` would take as long as all the rest. */
function hexadecimal(word: number): string {
  return String.fromCharCode(
    DIGITS[word >>> 28],
    DIGITS[(word >>> 24) & 15],
    DIGITS[(word >>> 20) & 15],
    DIGITS[(word >>> 16) & 15],
    DIGITS[(word >>> 12) & 15],
    DIGITS[(word >>> 8) & 15],
    DIGITS[(word >>> 4) & 15],
    DIGITS[word & 15],
  );
}
