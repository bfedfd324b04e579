import { constants } from "node:buffer";
import { Cursor } from "./Cursor";
import { SHORT, sliceOf } from "./data";
import { decodeText, encodeText } from "./utf8";

const FIRST_CAPACITY = 1024;

/** A first buffer that is not in use. A value's `toString` may call `pack`, so it is taken, not shared. */
let spare: Buffer | undefined;

export function checkResultSize(bytes: number): void {
  if (bytes > constants.MAX_STRING_LENGTH) throw new RangeError("The result is too long for a string in pack");
}

/** The string that `pack` builds. It ends at the position. */
export class Output extends Cursor {
  protected data: Buffer;

  constructor() {
    super();
    this.data = spare ?? Buffer.allocUnsafeSlow(FIRST_CAPACITY);
    spare = undefined;
  }

  get end(): number {
    return this.at;
  }

  /** Adds one unit, of at most 0xFF. */
  byte(byte: number): void {
    const asTwo = this.characterMode && byte > 0x7f;
    this.reserve(asTwo ? 2 : 1);
    if (asTwo) this.data[this.at++] = 0xc0 | (byte >> 6);
    this.data[this.at++] = asTwo ? 0x80 | (byte & 0x3f) : byte;
  }

  /** Adds a unit for each character, which outside character mode must be at most 0xFF. */
  units(text: string): void {
    this.raw(this.characterMode ? encodeText(text) : text);
  }

  /** Adds the bytes of a byte string as they are, whatever the mode. */
  raw(bytes: string): void {
    this.reserve(bytes.length);
    const { data, at } = this;
    if (bytes.length > SHORT) data.write(bytes, at, "latin1");
    else for (let index = 0; index < bytes.length; index++) data[at + index] = bytes.charCodeAt(index);
    this.at += bytes.length;
  }

  /** Adds `count` of an ASCII character. */
  fill(byte: number, count: number): void {
    this.reserve(count);
    const end = this.at + count;
    if (count > SHORT) this.data.fill(byte, this.at, end);
    else for (let index = this.at; index < end; index++) this.data[index] = byte;
    this.at = end;
  }

  /** Cuts the string off at `offset`, or fills it up with NULs. */
  resize(offset: number): void {
    if (offset >= this.at) return this.fill(0, offset - this.at);
    this.at = offset;
    for (const [index, start] of this.starts.entries()) this.starts[index] = Math.min(start, offset);
  }

  /** From here on the string is text. Each byte so far becomes a character. */
  becomeText(): void {
    if (this.isText) return;
    const bytes = sliceOf(this.data, 0, this.at);
    for (const [index, start] of this.starts.entries()) this.starts[index] = Buffer.byteLength(bytes.slice(0, start));
    this.at = 0;
    this.raw(encodeText(bytes));
    this.isText = true;
  }

  /** Makes room for characters above 0xFF, unless `U0` has asked for bytes. */
  admitWide(): void {
    if (this.isText) return;
    this.becomeText();
    this.characterMode = true;
  }

  /** Gives the string. Nothing may be added afterwards. */
  finish(): string {
    const bytes = sliceOf(this.data, 0, this.at);
    if (this.data.length === FIRST_CAPACITY) spare = this.data;
    return this.isText ? decodeText(bytes, "pack") : bytes;
  }

  private reserve(count: number): void {
    const needed = this.at + count;
    if (needed <= this.data.length) return;
    checkResultSize(needed);
    const larger = Buffer.allocUnsafe(Math.min(Math.max(needed, this.data.length * 2), constants.MAX_STRING_LENGTH));
    this.data.copy(larger, 0, 0, this.at);
    this.data = larger;
  }
}
