import type { Codec } from "../Encode/codec";
import { codeOf } from "../base/errors";
import { ENOUGH_TO_CHOOSE } from "../detect/evidence";
import { Decoding } from "./Decoding";
import { type Layer, NO_BYTES } from "./Layer";
import type { Piece } from "./Translator";

const marks = new WeakMap<Codec, Buffer>();

/** The byte order mark of `codec`, which nobody may change: none unless it can encode U+FEFF. */
export function markOf(codec: Codec): Buffer {
  if (!marks.has(codec)) marks.set(codec, encodeMark(codec));
  return marks.get(codec)!;
}

function encodeMark(codec: Codec): Buffer {
  const { bytes, end, state } = codec.encode("\ufeff", 0, 0);
  if (end === 0) return NO_BYTES;
  return state === 0 ? bytes : Buffer.concat([bytes, codec.finish!(state)]);
}

/** The first of `codecs` whose mark `head` starts with, or "more" if that depends on bytes yet to come. */
export function findByMark(head: Buffer, last: boolean, codecs: readonly Codec[]): Codec | "more" | undefined {
  for (const codec of codecs) {
    const mark = markOf(codec);
    const length = Math.min(mark.length, head.length);
    if (mark.length === 0 || (length > 0 && mark[0] !== head[0]) || mark.compare(head, 0, length, 0, length) !== 0)
      continue;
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
  protected chosen = false;
  /** Whether the file starts with a mark. Undefined until it has been seen to hold anything. */
  protected marked: boolean | undefined = undefined;
  /** Whether the next read or write may be at `origin`. */
  private moved = true;
  /** The start of the file, as far as a look at it that had to wait has got. */
  private seen = NO_BYTES;
  private seenEnough = false;
  /** The start of the file as it was at the first `print` since the last read or seek. */
  private headAtPrint: Buffer | undefined = undefined;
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
    this.headAtPrint = undefined;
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
    this.headAtPrint = undefined;
  }

  override release(): void {
    super.release();
    this.moved = true;
  }

  /** Looks at the file while the `print` can still be refused or made again, which `write` cannot. */
  override vet(_text: string): void {
    this.prepareToWrite();
  }

  override write(text: string): void {
    if (this.moved) {
      const head = this.prepareToWrite();
      const needsMark = head.length === 0 ? this.marks : !this.context.access.append && this.isMarked(head);
      if (needsMark && this.below.tell(this.below.cursor) === this.origin)
        this.below.write(Buffer.from(markOf(this.codec)));
      this.moved = false;
    }
    super.write(text);
  }

  protected override translate(start: number, want: number, last: boolean): Piece<string> {
    if (!this.moved) return this.translateText(start, want, last);
    let skipped = 0;
    if (this.below.tell(start) === this.origin) {
      const head = this.below.input.subarray(start);
      const codec = this.chosen ? this.codec : this.choose(head, last);
      if (codec === "more" || findByMark(head, last, [codec]) === "more") return { output: "", taken: 0, state: 0 };
      this.adopt(codec, head);
      if (this.marked) skipped = markOf(codec).length;
    } else if (!this.chosen) {
      this.chooseByFile();
    }
    this.moved = false;
    return skipped > 0 ? { output: "", taken: skipped, state: 0 } : this.translateText(start, want, last);
  }

  /** `translate`, once the codec is known and the mark is passed. */
  protected translateText(start: number, want: number, last: boolean): Piece<string> {
    return super.translate(start, want, last);
  }

  /** Looks at the start of the file, if it can be read again, and returns that. */
  protected chooseByFile(): Buffer {
    for (const chunk of (!this.seenEnough && this.rereadBelow(this.origin + this.seen.length)) || []) {
      this.seen = Buffer.concat([this.seen, chunk.subarray(0, 2 * ENOUGH_TO_CHOOSE)]);
      if (this.seen.length >= ENOUGH_TO_CHOOSE) break;
    }
    this.seenEnough = true;
    const head = this.seen;
    if (head.length > 0) this.adopt(this.chosen ? this.codec : (this.choose(head, true) as Codec), head);
    this.seen = NO_BYTES;
    this.seenEnough = false;
    return head;
  }

  /** Waits for enough of a pipe to choose by, and consumes nothing. */
  protected chooseByInput(): void {
    for (let last = false; !this.chosen; last = !this.below.fill(this.context.readSize)) {
      const head = this.below.input.subarray(this.below.cursor);
      const codec = head.length === 0 ? "more" : this.choose(head, last);
      if (codec !== "more") return this.adopt(codec, head);
      if (last) return;
    }
  }

  private prepareToWrite(): Buffer {
    this.headAtPrint ??= this.chooseByFile();
    this.chosen = true;
    return this.headAtPrint;
  }

  private adopt(codec: Codec, head: Buffer): void {
    this.codec = codec;
    this.chosen = true;
    this.marked = this.isMarked(head);
    this.marks ||= this.marked;
  }

  private isMarked(head: Buffer): boolean {
    return findByMark(head, true, [this.codec]) !== undefined;
  }
}
