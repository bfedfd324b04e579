import type { Codec } from "../Encode/codec";
import { ENOUGH_TO_CHOOSE } from "../detect/evidence";
import { findByMark, markOf, mayBeMark } from "../detect/marks";
import { Decoding } from "./Decoding";
import { type FillResult, type Layer, NO_BYTES } from "./Layer";
import { meansLater } from "./NotYet";
import type { Piece } from "./Translator";

const LONGEST_MARK = 4;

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
  /** The progress of `chooseByFile`, which is kept across a `NotYet`: the bytes so far, and whether they are enough. */
  private seen = NO_BYTES;
  private seenEnough = false;
  /** The start of the file as it was at the first `print` since the last read or seek. */
  private headAtPrint: Buffer | undefined = undefined;
  /** Where the text starts, which is not 0 if the layer was pushed after a header. */
  protected readonly origin: number;
  /** On a duplex stream, the output is like a new file of its own, whatever the input turns out to be. */
  private readonly duplexOutput: { codec: Codec; owesMark: boolean } | undefined;

  /** `codec` serves an empty file. `marks` says whether such a file gets a byte order mark. */
  constructor(
    below: Layer<Buffer>,
    codec: Codec,
    protected marks: boolean,
  ) {
    super(below, codec, "text");
    this.origin = below.context.access.append ? 0 : below.tell(below.cursor);
    this.duplexOutput = below.context.isDuplex ? { codec, owesMark: marks } : undefined;
  }

  protected override get outputCodec(): Codec {
    return this.duplexOutput?.codec ?? this.codec;
  }

  /** The codec of a file that starts with `head`, or "more" if more bytes are needed and `last` is false. */
  protected abstract choose(head: Buffer, last: boolean): Codec | "more";

  /** If a read fails before there is enough to choose by, chooses by what there is, so that this text is still delivered. */
  protected override fillStep(want: number): FillResult {
    this.headAtPrint = undefined;
    try {
      return super.fillStep(want);
    } catch (error) {
      const head = this.below.input.subarray(this.below.cursor);
      if (this.chosen || head.length === 0 || meansLater(error)) throw error;
      // Part of a mark holds no text yet, and would choose the wrong codec for a read that is tried again.
      if (head.length < LONGEST_MARK && mayBeMark(head)) throw error;
      this.adopt(this.choose(head, true) as Codec, head);
      return "again";
    }
  }

  override encoding(): { codec: Codec; origin: number } {
    if (this.marked === undefined) this.chooseByFile();
    return { codec: this.codec, origin: this.origin };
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

  /** Reads the start of the file now, while the `print` can still be refused or repeated. */
  override vet(_text: string): boolean {
    if (!this.duplexOutput) this.prepareToWrite();
    return false;
  }

  override write(text: string): void {
    if (this.takeOwedMark()) this.below.write(Buffer.from(markOf(this.outputCodec)));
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

  /** Whether the next write must start with a byte order mark. It says so only once. */
  private takeOwedMark(): boolean {
    const { duplexOutput, below } = this;
    if (duplexOutput) {
      const { owesMark } = duplexOutput;
      duplexOutput.owesMark = false;
      return owesMark;
    }
    if (!this.moved) return false;
    const head = this.prepareToWrite();
    const hasMark = head.length === 0 ? this.marks : !this.context.access.append && this.isMarked(head);
    const isOwed = hasMark && below.tell(below.cursor) === this.origin;
    this.moved = false;
    return isOwed;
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
