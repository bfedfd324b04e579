// The letter `u`. A line is its length, then four characters for every three bytes, each holding six bits.

import { byteAt } from "./data";
import type { Input } from "./Input";
import type { Output } from "./Output";

const USUAL_LINE = 45;
const LONGEST_LINE = 63;
const NEWLINE = 0x0a;
const SPACE = 0x20;
const BACKQUOTE = 0x60;

/** `count` is the most bytes on a line. */
export function uuencode(out: Output, bytes: string, count: number): void {
  const perLine = count < 3 ? USUAL_LINE : Math.min(count - (count % 3), LONGEST_LINE);
  const put = (bits: number): void => out.byte(bits & 63 ? SPACE + (bits & 63) : BACKQUOTE);
  for (let start = 0; start < bytes.length; start += perLine) {
    const end = Math.min(start + perLine, bytes.length);
    put(end - start);
    for (let at = start; at < end; at += 3) {
      const triple = (bytes.charCodeAt(at) << 16) | (bytes.charCodeAt(at + 1) << 8) | bytes.charCodeAt(at + 2);
      for (let shift = 18; shift >= 0; shift -= 6) put(triple >> shift);
    }
    out.byte(NEWLINE);
  }
}

/**
 * Reads as many lines as there are. Characters that a line lacks count as zeros.
 * As in Perl, no line at the very end of the data is `undefined`, not an empty string.
 */
export function uudecode(input: Input): string | undefined {
  const nearEnd = input.end - input.at < 2;
  const peek = (ahead = 0): number => byteAt(input.data, input.at + ahead);
  const atDigit = (): boolean => peek() >= SPACE && peek() <= BACKQUOTE;
  const take = (): number => (atDigit() ? (byteAt(input.data, input.at++) - SPACE) & 63 : 0);
  const line = Buffer.allocUnsafe(LONGEST_LINE);
  let bytes = "";
  while (atDigit() && peek() !== SPACE) {
    const length = take();
    for (let filled = 0; filled < length; filled += 3) {
      line.writeUIntBE((take() << 18) | (take() << 12) | (take() << 6) | take(), filled, 3);
    }
    bytes += line.toString("latin1", 0, length);
    // Some encoders put a check character before the newline.
    input.at += peek() === NEWLINE ? 1 : peek(1) === NEWLINE ? 2 : 0;
  }
  return bytes === "" && nearEnd ? undefined : bytes;
}
