// The signs that a file goes on in another encoding, where its bytes are valid in the one that it began in.
import type { Codec } from "../../Encode/codec";
import { utf16be, utf16le } from "../../Encode/codecs/utf16";
import { lazily } from "../../sys/lazily";

const cjk = lazily(() => require("./cjk") as typeof import("./cjk"));

/** What selects a Japanese, Korean or Chinese set. The escapes of terminals, such as ESC ( B, are not among them. */
export const ISO_2022 = /\x1b(?:\$(?:[@AB]|\([ACDOPQ]|\)[ACEG]|\*H)|\(I)/;

/** The upper byte of a letter in one of the alphabets. */
const UPPER = "[\\0-\\x06\\x0e]";

/** UTF-16 or UTF-32, as neither a list of names that end in NULs nor a gap in a log would have it. */
const WIDE_TEXT = new RegExp(
  [
    "\\r\\0\\n\\0|\\0\\r\\0\\n",
    // Whole lines, in either byte order, then the ends of lines.
    `(?<=\\n)(?:[^\\0\\n]\\0\\n\\0|(?:${UPPER}[^\\0\\n])+\\0\\n)`,
    `(?:[^\\0\\n]${UPPER}){2}\\n\\0|(?:${UPPER}[^\\0\\n]){4}\\0\\n`,
    // The start of a line, and words with a space between them.
    "(?<=\\n)(?:(?:[^\\0]\\0){3}|(?:\\0[^\\0]){3})",
    "(?:[^\\0]\\0){2} \\0[^\\0]\\0[^\\0]",
    "(?:[^\\0]\\0\\0\\0){2}\\n|\\r\\0\\0\\0\\n",
  ].join("|"),
);

/** The index in 8-bit `text` of a sign of UTF-16 or UTF-32, or -1. */
export function findWideText(text: string): number {
  if (!/\0[^\0]\0|\n\0|\0\n/.test(text)) return -1;
  const found = text.search(WIDE_TEXT);
  if (found >= 0) return found;
  for (const { 0: line, index } of text.matchAll(/(?<=\n)(?:[^\0\n]{2})+(?=\n\0)/g)) {
    if (!/[a-z]{3}|[^\0-\xff]/.test(line) && cjk().isChineseOrJapanese(unitsOf(utf16le, line))) return index;
  }
  return -1;
}

/** How far into a line of UTF-16 the signs of 8-bit text are looked for. */
export const REACH = 128;

/** Whether 8-bit text starts at `start` in a file of UTF-16, or "more" if that depends on bytes yet to come. */
export function isNarrowText(codec: Codec, bytes: Buffer, start: number, last: boolean): boolean | "more" {
  const limit = Math.min(start + REACH, bytes.length);
  let end = start;
  while (end < limit && (bytes[end] >= 0x20 || bytes[end] === 9)) end++;
  const isEnded = end < limit;
  if (isEnded && bytes[end] !== 10 && bytes[end] !== 13) return false;
  const line = bytes.toString("latin1", start, end).replace(/^\xef\xbb\xbf/, "abc");
  if ((line.match(/[\x7f-\xff]/g)?.length ?? 0) > line.length / 2) return false;
  if (!last && end - start < REACH && end + 2 > bytes.length) return "more";

  const text = unitsOf(codec, bytes.toString("latin1", start, isEnded ? end + 2 - ((end - start) % 2) : end));
  if (isEnded) {
    if (/[\n\r]$/.test(text) || (bytes[end] === 13 && bytes[end + 1] !== 10)) return false;
    // A line end in the upper byte makes a letter of an Indian script, or no character at all.
    if (/[\u0a00-\u0a7f]$/.test(text) && /\p{Cn}$/u.test(text)) return true;
    if (/^[^\u0900-\u0dff\u2000-\u2bff]+[\u0a00-\u0aff\u0d0a]$/.test(text) && /^[\t -~]+$/.test(line)) return true;
  }
  if (!/[A-Za-z]{3}|\d[-:.]\d/.test(line)) return false;
  return cjk().countRareIdeographs(text) >= Math.max(2, text.length / 3);
}

/** Whether a line of UTF-16 starts with text in the other byte order, or in UTF-32. */
export function isOtherWideText(line: string): boolean {
  if (/^(?:\ufffe|\ufeff\0[^\0]\0)/.test(line)) return true;
  const swapped = Buffer.from(line, "utf16le").swap16().toString("utf16le");
  return /^(?:[\t -\xff]+[\r\n]|[a-zA-Z ]{6})/.test(swapped);
}

export function isSixteenBit(codec: Codec): boolean {
  return codec === utf16le || codec === utf16be;
}

/** The code units in a byte string, whether or not they are well formed. */
export function unitsOf(codec: Codec, byteString: string): string {
  const bytes = Buffer.from(byteString.slice(0, byteString.length & ~1), "latin1");
  return (codec === utf16be ? bytes.swap16() : bytes).toString("utf16le");
}
