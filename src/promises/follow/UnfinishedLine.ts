import { MOST_BYTES_PER_CHARACTER } from "../../PerlIO/LineEnds";

/** The bytes of a line whose end has not been read. It keeps only enough of them for `maxLength` characters. */
export class UnfinishedLine {
  /** The file offset of the first byte. */
  start = 0;
  /** Whether bytes have been dropped. */
  isCut = false;
  private parts: Buffer[] = [];
  private size = 0;
  private readonly mostBytes: number;

  constructor(maxLength: number) {
    // One more character shows that the line is too long. A byte order mark may come before them.
    this.mostBytes = (maxLength + 2) * MOST_BYTES_PER_CHARACTER;
  }

  get isEmpty(): boolean {
    return this.size === 0;
  }

  add(offset: number, bytes: Buffer): void {
    if (this.isEmpty) this.start = offset;
    const kept = bytes.subarray(0, this.mostBytes - this.size);
    if (kept.length > 0) this.parts.push(Buffer.from(kept));
    this.size += kept.length;
    this.isCut ||= kept.length < bytes.length;
  }

  /** The bytes so far, and `rest` after them. */
  followedBy(rest: Buffer): Buffer {
    return this.isEmpty ? rest : Buffer.concat([...this.parts, rest]);
  }

  clear(): void {
    this.parts = [];
    this.size = 0;
    this.isCut = false;
  }
}
