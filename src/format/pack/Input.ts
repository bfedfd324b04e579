import { Cursor } from "./Cursor";
import { byteAt, type Data, sliceOf } from "./data";
import { type NumberType, type Numeric, readNumber } from "./numbers";
import { decodeCode, sequenceEnd, sequenceLength } from "./utf8";

const REPLACEMENT_CHARACTER = 0xfffd;

/** The string that `unpack` reads. */
export class Input extends Cursor {
  readonly end: number;

  constructor(readonly data: Data) {
    super();
    this.end = data.length;
  }

  get atEnd(): boolean {
    return this.at >= this.end;
  }

  /** The next unit, which the caller knows to be there. */
  unit(): number {
    if (!this.characterMode) return byteAt(this.data, this.at++);
    return Number(this.sequence() ?? REPLACEMENT_CHARACTER);
  }

  /** The low bytes of the next `count` units, or of all that are left, as a byte string. */
  bytes(count: number): string {
    const start = this.at;
    if (!this.characterMode) {
      this.at = Math.min(start + count, this.end);
      return sliceOf(this.data, start, this.at);
    }
    const bytes = Buffer.allocUnsafe(Math.min(count, this.end - start));
    let length = 0;
    while (length < count && !this.atEnd) bytes[length++] = this.unit();
    return bytes.toString("latin1", 0, length);
  }

  /** The next number, if all of it is there. */
  number(type: NumberType): Numeric | undefined {
    const start = this.at;
    if (this.offset(start, type.size) > this.end) return undefined;
    if (this.characterMode) return readNumber(this.bytes(type.size), 0, type);
    this.at += type.size;
    return readNumber(this.data, start, type);
  }

  /** The code that the next units spell in UTF-8: `null` if they are malformed, `undefined` if text ends within it. */
  utf8Code(): Numeric | null | undefined {
    if (!this.characterMode) return this.sequence() ?? null;
    const start = this.at;
    const length = sequenceLength(this.unit() & 0xff);
    this.at = start;
    return this.offset(start, length) > this.end ? undefined : (decodeCode(this.bytes(length), 0) ?? null);
  }

  private sequence(): Numeric | undefined {
    const code = decodeCode(this.data, this.at);
    this.at = sequenceEnd(this.data, this.at);
    return code;
  }
}
