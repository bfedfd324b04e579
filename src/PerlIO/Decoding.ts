import type { Codec } from "../Encode/codec";
import { escapeBytes, escapeCharacter, labelOf } from "../Encode/escapes";
import { unitsAt } from "../base/strings";
import type { Layer, Unit } from "./Layer";
import { type Mark, type Piece, Translator } from "./Translator";

/** The fewest bytes that are decoded at a time. It is more than any character takes. */
const SMALLEST_PIECE = 16;

/** Decodes the bytes below, and encodes what is written. What does not map is escaped, with a warning. */
export class Decoding extends Translator<Buffer, string> {
  private writeState = 0;
  /** Whether the latest piece had one byte to a character. */
  private isAscii = true;
  /** How many bytes the codec was given for the latest piece. */
  private offered = 0;
  /** The most that it is given for the next. Input that ends every piece early must not cost a full piece each time. */
  private largestPiece = Infinity;
  /** The shift states at the offsets that `tell` gave out, for a `seek` back to one of them. */
  private statesByOffset: Map<number, number> | undefined = undefined;

  constructor(
    below: Layer<Buffer>,
    protected codec: Codec,
    readonly unit: Unit,
  ) {
    super(below, "");
  }

  /** The codec that text is written in. */
  protected get outputCodec(): Codec {
    return this.codec;
  }

  /** The codec, and the offset at which the text starts. It may look at the file, but consumes nothing. Repeatable. */
  encoding(): { codec: Codec; origin: number } {
    return { codec: this.codec, origin: 0 };
  }

  override tell(index: number): number {
    const { source, state } = this.locate(index);
    const offset = this.below.tell(this.below.cursor + source);
    if (state !== 0) {
      this.statesByOffset ??= new Map();
      this.statesByOffset.set(offset, state);
    }
    return offset;
  }

  override seek(offset: number, whence: number): void {
    super.seek(offset, whence);
    if (this.statesByOffset) this.restart(this.statesByOffset.get(this.below.tell(this.below.cursor)) ?? 0);
  }

  write(text: string): void {
    this.writeState = this.encode(text, this.writeState, (bytes) => this.below.write(bytes), true);
  }

  /** Leaves any shift state, so that the file is whole whenever it has been flushed. */
  override flush(): void {
    if (this.writeState === 0) return;
    this.below.write(this.outputCodec.finish!(this.writeState));
    this.writeState = 0;
  }

  protected translate(start: number, want: number, last: boolean): Piece<string> {
    const { input } = this.below;
    const usual = this.isAscii ? want : Math.max(want, this.codec.batch ?? 0);
    for (let size = Math.min(usual, this.largestPiece); ; size *= 2) {
      const limit = Math.min(start + size, input.length);
      this.offered = limit - start;
      const isAll = limit === input.length;
      const { text, end, state, malformed } = this.codec.decode(input, start, limit, this.state, last && isAll);
      this.isAscii = text.length === end - start;
      if (end > start) return { output: text, taken: end - start, state: malformed ? this.stateAt(start, end) : state };
      if (malformed) return { output: this.undecodable(start, malformed), taken: malformed, state, indivisible: true };
      if (isAll) return { output: "", taken: 0, state };
    }
  }

  protected override add(piece: Piece<string>): void {
    super.add(piece);
    const endedEarly = 2 * piece.taken < this.offered;
    this.largestPiece = endedEarly ? Math.max(2 * piece.taken, SMALLEST_PIECE) : 4 * this.largestPiece;
  }

  protected advance(mark: Mark, index: number): void {
    if (this.codec.byteLength) {
      mark.source += this.codec.byteLength(this.input.slice(mark.output, index));
      mark.output = index;
      return;
    }
    // A character takes at least a byte, so decoding as many bytes as characters are missing does not overshoot.
    const { input, cursor } = this.below;
    for (let size = index - mark.output; mark.output < index;) {
      const start = cursor + mark.source;
      const limit = Math.min(start + size, input.length);
      const { text, end, state } = this.codec.decode(input, start, limit, mark.state, false);
      if (mark.output + text.length > index || (end === start && limit === input.length)) return;
      mark.output += text.length;
      mark.source += end - start;
      mark.state = state;
      size = end === start ? size + 1 : index - mark.output;
    }
  }

  protected reverse(text: string): Buffer {
    const chunks: Buffer[] = [];
    const state = this.encode(text, 0, (bytes) => chunks.push(bytes), false);
    if (state !== 0) chunks.push(this.codec.finish!(state));
    return Buffer.concat(chunks);
  }

  /** The text that stands for the `length` bad bytes at `start` below. */
  protected undecodable(start: number, length: number): string {
    const escaped = escapeBytes(this.below.input.subarray(start, start + length));
    this.context.warn("does not map", () => `${labelOf(this.codec)} "${escaped}" does not map to Unicode`);
    return escaped;
  }

  /** The text that is written for a character that the encoding lacks. */
  protected unencodable(codePoint: number): string {
    const escaped = escapeCharacter(codePoint);
    this.context.warn("does not map", () => `"${escaped}" does not map to ${labelOf(this.outputCodec)}`);
    return escaped;
  }

  /** The state just before a bad sequence, where `decode` reports the one after it. */
  private stateAt(start: number, end: number): number {
    return this.codec.finish ? this.codec.decode(this.below.input, start, end, this.state, false).state : 0;
  }

  private encode(text: string, state: number, emit: (bytes: Buffer) => void, isOutput: boolean): number {
    const codec = isOutput ? (this.outputCodec.writesAs ?? this.outputCodec) : this.codec;
    for (let start = 0; ;) {
      const encoded = codec.encode(text, start, state);
      emit(encoded.bytes);
      if (encoded.end === text.length) return encoded.state;
      const codePoint = text.codePointAt(encoded.end)!;
      const stand = isOutput ? this.unencodable(codePoint) : escapeCharacter(codePoint);
      const substitute = codec.encode(stand, 0, encoded.state);
      emit(substitute.bytes);
      state = substitute.state;
      start = encoded.end + unitsAt(text, encoded.end);
    }
  }
}
