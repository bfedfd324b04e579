import { copyOf, Excerpt } from "../../PerlIO/Excerpt";
import { skipCodePoints } from "../../base/strings";
import { type Checkpoint, Checkpoints } from "./checkpoints";
import type { Block } from "./GrowingFile";
import { withoutHoles } from "./nuls";

/** A line that the program keeps holds the string that it was cut from in memory, so that string is kept this small. */
const EXCERPT_SIZE = 4096;

/** @inline */
export interface FollowedLine {
  /** A whole line, without its end. */
  line: string;
  /** Where to go on from after this line. */
  checkpoint: Checkpoint;
  /** Present if the line was cut to `maxLength`. */
  truncated?: true;
}

/** The lines that one read of a log has completed. */
export class Batch {
  private readonly checkpoints: Checkpoints;
  private readonly excerpt = new Excerpt();
  private readonly hasNuls: boolean;
  /** The index in `text` of the next line. */
  private position = 0;
  private count = 0;

  /** `text` is whole lines. `ends` has the index in `block.bytes` after each, counted from `block.start`. */
  constructor(
    private readonly text: string,
    private readonly block: Block,
    private readonly ends: readonly number[],
    private readonly maxLength: number,
  ) {
    this.checkpoints = new Checkpoints(block);
    this.hasNuls = text.includes("\0");
  }

  /** The next line, or undefined after the last. */
  next(): FollowedLine | undefined {
    if (this.position >= this.text.length) return undefined;
    const line = this.hasNuls ? withoutHoles(this.cutLine()) : this.cutLine();
    // UTF-7 can hide a line end in other bytes, so there may be more lines than ends.
    const end = this.ends[Math.min(this.count++, this.ends.length - 1)];
    const checkpoint = this.checkpoints.at(this.block.start + end);
    const length = line.length > this.maxLength ? skipCodePoints(line, 0, this.maxLength) : line.length;
    return length < line.length ? { line: line.slice(0, length), checkpoint, truncated: true } : { line, checkpoint };
  }

  private cutLine(): string {
    const { excerpt, position } = this;
    const start = position - excerpt.start;
    const end = excerpt.text.indexOf("\n", start);
    if (end < 0) return this.cutLineAcrossExcerpts();
    this.position += end + 1 - start;
    return excerpt.text.slice(start, end);
  }

  private cutLineAcrossExcerpts(): string {
    const { text, position } = this;
    const found = text.indexOf("\n", position);
    const end = found < 0 ? text.length : found;
    this.position = end + 1;
    this.excerpt.show(text, Math.min(end + 1, text.length), EXCERPT_SIZE);
    return copyOf(text, position, end);
  }
}
