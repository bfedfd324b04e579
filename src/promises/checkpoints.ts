import { createHash } from "node:crypto";
import { wrongType } from "../base/arguments";

/**
 * The place after a line that {@link follow} gave. It is plain JSON, to be stored and passed back as `from`. Every later
 * release reads it.
 *
 * @group Following
 */
export interface Checkpoint {
  /** The version of this format. */
  version: 1;
  /** The file's inode number, in decimal. */
  inode: string;
  /** The byte offset after the line. */
  offset: number;
  /** A digest of the file's start up to `offset`, of at most 1,024 bytes, since a new file may get an old one's inode. */
  head: string;
}

export function checkCheckpoint(from: unknown): Checkpoint {
  const { version, inode, offset, head } = Object(from) as Partial<Checkpoint>;
  const isPlace = Number.isSafeInteger(offset) && offset! >= 0;
  if (version === 1 && typeof inode === "string" && isPlace && typeof head === "string") return from as Checkpoint;
  throw wrongType("from", '"start", "end" or a checkpoint that follow gave', from);
}

/** Makes the checkpoints of one file. */
export class Checkpoints {
  private last = { length: -1, digest: "" };

  constructor(private readonly inode: bigint) {}

  /** `start` is the start of the file. */
  at(offset: number, start: Buffer): Checkpoint {
    const length = Math.min(offset, start.length);
    if (length !== this.last.length) {
      this.last = { length, digest: createHash("sha256").update(start.subarray(0, length)).digest("hex").slice(0, 16) };
    }
    return { version: 1, inode: String(this.inode), offset, head: this.last.digest };
  }

  includes({ inode, offset, head }: Checkpoint, start: Buffer): boolean {
    return inode === String(this.inode) && head === this.at(offset, start).head;
  }
}
