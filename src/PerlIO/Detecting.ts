import type { Codec } from "../Encode/codec";
import { codeOf } from "../sys/errors";
import { Decoding } from "./Decoding";
import { type Layer, NO_BYTES } from "./Layer";
import type { Piece } from "./Translator";

/** How many bytes are a fair sample of a file. */
export const ENOUGH_TO_CHOOSE = 4096;

/** The byte order mark of `codec`: none unless it can encode U+FEFF. */
function markOf(codec: Codec): Buffer {
  return codec.encode("\ufeff", 0, 0).bytes;
}

/** The first of `codecs` whose mark `head` starts with, or "more" if that depends on bytes yet to come. */
export function findByMark(head: Buffer, last: boolean, codecs: readonly Codec[]): Codec | "more" | undefined {
  for (const codec of codecs) {
    const mark = markOf(codec);
    const length = Math.min(mark.length, head.length);
    if (mark.length === 0 || mark.compare(head, 0, length, 0, length) !== 0) continue;
    if (length === mark.length) return codec;
    if (!last) return "more";
  }
  return undefined;
}

/**
 * Decoding with a codec that the start of the file chooses. A byte order mark there is not part of the text: it is
 * skipped after every rewind, written once, and kept when the file is updated.
 */
export abstract class Detecting extends Decoding {
  private chosen = false;
  /** Whether the next read or write may be at `origin`. */
  private moved = true;
  /** Where the text starts, which is not 0 if the layer was pushed after a header. */
  protected readonly origin: number;

  /** `codec` serves an empty file. `marks` says whether such a file gets a byte order mark. */
  constructor(
    below: Layer<Buffer>,
    codec: Codec,
    protected marks: boolean,
  ) {
    super(below, codec, "text");
    this.origin = below.context.access.append ? 0 : below.tell(below.cursor);
  }

  /** The codec of a file that starts with `head`, or "more" if more bytes are needed and `last` is false. */
  protected abstract choose(head: Buffer, last: boolean): Codec | "more";

  /** A read that fails before there is a fair sample must not hold back the text that came before it. */
  override fill(want: number): boolean {
    try {
      return super.fill(want);
    } catch (error) {
      const head = this.below.input.subarray(this.below.cursor);
      if (this.chosen || head.length === 0 || codeOf(error) === "EAGAIN") throw error;
      this.adopt(this.choose(head, true) as Codec, head);
      return super.fill(want);
    }
  }

  override seek(offset: number, whence: number): void {
    super.seek(offset, whence);
    this.moved = true;
  }

  override release(): void {
    super.release();
    this.moved = true;
  }

  override write(text: string): void {
    if (this.moved) {
      const head = this.chooseByFile();
      if (
        this.below.tell(this.below.cursor) === this.origin &&
        (head.length === 0 ? this.marks : this.isMarked(head))
      ) {
        this.below.write(markOf(this.codec));
      }
      this.chosen = true;
      this.moved = false;
    }
    super.write(text);
  }

  protected override translate(start: number, want: number, last: boolean): Piece<string> {
    if (!this.moved) return super.translate(start, want, last);
    let skipped = 0;
    if (this.below.tell(start) === this.origin) {
      const head = this.below.input.subarray(start);
      const codec = this.chosen ? this.codec : this.choose(head, last);
      if (codec === "more" || findByMark(head, last, [codec]) === "more") return { output: "", taken: 0, state: 0 };
      this.adopt(codec, head);
      if (this.isMarked(head)) skipped = markOf(codec).length;
    } else if (!this.chosen) {
      this.chooseByFile();
    }
    this.moved = false;
    return skipped > 0 ? { output: "", taken: skipped, state: 0 } : super.translate(start, want, last);
  }

  /** Makes sure of the codec away from the start of the file. */
  protected ensureChosen(): void {
    if (!this.chosen) this.chooseByFile();
    this.chosen = true;
  }

  /** The file from `origin` on, if it can be read again. */
  protected rereadText(): Iterable<Buffer> | undefined {
    return this.rereadBelow(this.origin);
  }

  /** Looks at the start of the file, and returns it. */
  private chooseByFile(): Buffer {
    let head = NO_BYTES;
    for (const chunk of this.rereadText() ?? []) {
      head = Buffer.concat([head, chunk]);
      if (head.length >= ENOUGH_TO_CHOOSE) break;
    }
    if (head.length > 0 && !this.chosen) this.adopt(this.choose(head, true) as Codec, head);
    return head;
  }

  private adopt(codec: Codec, head: Buffer): void {
    this.codec = codec;
    this.chosen = true;
    this.marks ||= this.isMarked(head);
  }

  private isMarked(head: Buffer): boolean {
    return findByMark(head, true, [this.codec]) !== undefined;
  }
}
