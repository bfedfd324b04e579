import type { Codec } from "../Encode/codec";
import { byteString } from "../base/strings";

/** No character takes more bytes than this, even counting a CRLF in UTF-32 as one. */
export const MOST_BYTES_PER_CHARACTER = 8;

/**
 * Finds line ends in encoded text, without decoding it. That works because no encoding uses the bytes of LF or CR inside
 * another character, except at an offset that is not a multiple of its code unit.
 *
 * The methods take the bytes as a byte string, which V8 searches much faster than a Buffer. It must start at a code unit.
 */
export class LineEnds {
  /** The size of a code unit in bytes: 1, 2 or 4. */
  readonly width: number;
  private readonly lf: string;
  /** Empty if a CR does not end a line by itself. */
  private readonly cr: string;

  constructor(codec: Codec, endsAtCr: boolean) {
    // A stateful encoding may start its output with a header, which the second call leaves out.
    const { state } = codec.encode("\n", 0, 0);
    const encode = (text: string): string => byteString(codec.encode(text, 0, state).bytes);
    this.lf = encode("\n");
    this.cr = endsAtCr ? encode("\r") : "";
    this.width = Math.max(1, this.lf.length);
  }

  /** The index after each line end, in order. A CR at the very end counts, though an LF may follow it later. */
  all(bytes: string): number[] {
    const { lf, cr, width } = this;
    const ends: number[] = [];
    let nextLf = this.find(bytes, lf, 0);
    let nextCr = this.find(bytes, cr, 0);
    while (nextLf < bytes.length || nextCr < bytes.length) {
      if (nextLf < nextCr) {
        ends.push(nextLf + width);
        nextLf = this.find(bytes, lf, nextLf + width);
      } else {
        const end = nextCr + width;
        if (nextLf !== end || end === bytes.length) ends.push(end);
        nextCr = this.find(bytes, cr, end);
      }
    }
    return ends;
  }

  /** The index after the last line end that is complete at `limit`, or -1. Pass one more code unit if there is one. */
  last(bytes: string, limit: number): number {
    const end = this.splitsCrlf(bytes, limit) ? limit - this.width : limit;
    const found = Math.max(this.findLast(bytes, this.lf, end), this.findLast(bytes, this.cr, end));
    return found < 0 ? -1 : found + this.width;
  }

  /** Whether `index` lies between the CR and the LF of a CRLF, and a CR could have ended the line. */
  splitsCrlf(bytes: string, index: number): boolean {
    return this.cr !== "" && bytes.endsWith(this.cr, index) && bytes.startsWith(this.lf, index);
  }

  /** Returns the length of `bytes` if `unit` is not there. */
  private find(bytes: string, unit: string, from: number): number {
    let index = unit === "" ? -1 : bytes.indexOf(unit, from);
    while (index > 0 && index % this.width !== 0) index = bytes.indexOf(unit, index + 1);
    return index < 0 ? bytes.length : index;
  }

  private findLast(bytes: string, unit: string, end: number): number {
    if (unit === "" || end < this.width || !bytes.includes(unit)) return -1;
    let index = bytes.lastIndexOf(unit, end - this.width);
    while (index > 0 && index % this.width !== 0) index = bytes.lastIndexOf(unit, index - 1);
    return index;
  }
}
