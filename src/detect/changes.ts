// Finds where a file changes to another encoding, in the cases where its bytes stay valid in the first one.
// "Wide" text is UTF-16 or UTF-32, and "narrow" text is UTF-8 or another 8-bit encoding.
import type { Codec } from "../Encode/codec";
import { utf16be, utf16le } from "../Encode/codecs/utf16";
import { strictUtf8 } from "../Encode/codecs/utf8";
import { lazily } from "../base/lazily";

const cjk = lazily(() => require("./cjk") as typeof import("./cjk"));

/** What a file turns into part way through. */
export type EncodingChange = "wide" | "narrow" | "other order" | "iso-2022";

const LF = 10;
const CR = 13;

/** The escapes that select a Japanese, Korean or Chinese set. Terminal escapes, such as ESC ( B, do not match. */
export const ISO_2022 = /\x1b(?:\$(?:[@AB]|\([ACDOPQ]|\)[ACEG]|\*H)|\(I)/;

/** The upper byte of a Latin, Greek, Cyrillic, Hebrew, Arabic or Thai letter. */
const UPPER = "[\\0-\\x06\\x0e]";

/** The lower byte of a letter of an Indic script. */
const INDIC = "[\\x01-\\x4dpq]";
/** `UPPER` without Latin. */
const FOREIGN = "[\\x03-\\x06\\x0e]";

/** Signs of UTF-16 or UTF-32 in a byte string. NUL-terminated names and a run of zeros in a log do not match. */
const WIDE_TEXT = new RegExp(
  [
    "\\r\\0\\n\\0|\\0\\r\\0\\n",
    // Whole lines, in either byte order, then the ends of lines.
    `(?<=\\n)(?:[^\\0\\n]\\0\\n\\0|(?:${UPPER}[^\\0\\n])+\\0\\n)`,
    `(?:[^\\0\\n]${UPPER}){2}\\n\\0|(?:${UPPER}[^\\0\\n]){4}\\0\\n`,
    // The start of a line, words with a space between them, and a long word.
    "(?<=\\n)(?:(?:[^\\0]\\0){3}|(?:\\0[^\\0]){3})",
    "(?:[^\\0]\\0){2} \\0[^\\0]\\0[^\\0]|(?:[^\\0]\\0){12}",
    `(?:[^\\0]${FOREIGN}){4}[ -~]\\0|\\0[ -~](?:${FOREIGN}[^\\0]){4}`,
    // The letters of India, whose upper bytes are white space.
    `${INDIC}([\\t-\\r])(?:${INDIC}\\1){3}[ \\n]\\0|([\\t-\\r])${INDIC}(?:\\2${INDIC}){3}\\0[ \\n]`,
    // UTF-32.
    "(?:[^\\0]\\0\\0\\0){2}\\n|\\r\\0\\0\\0\\n",
  ].join("|"),
);

/** The index in 8-bit `text` of a sign of UTF-16 or UTF-32, or -1. */
export function findWideText(text: string): number {
  if (!hasTellingZero(text)) return -1;
  const found = text.search(WIDE_TEXT);
  if (found >= 0) return found;
  // Ideographs have no zero bytes, so the line end is the only sign. More zeros after it are padding.
  for (const { 0: ending, index } of text.matchAll(/\n\0(?!\0\0)|\0\n/g)) {
    const start = index === 0 ? 0 : text.lastIndexOf("\n", index - 1) + 1;
    const line = Buffer.from(text.slice(Math.max(start, index - REACH), index)).toString("latin1");
    if (line.length < 4 || line.length % 2 === 1 || /^[\w./ =\0-]*$|[a-z]{4}/.test(line)) continue;
    if (cjk().isChineseOrJapanese(unitsOf(ending === "\n\0" ? utf16le : utf16be, line))) return start;
  }
  return -1;
}

/** A quick test that every sign passes: a zero next to a line feed, or two places from a zero or another control. */
function hasTellingZero(text: string): boolean {
  for (let at = text.indexOf("\0"); at >= 0; at = text.indexOf("\0", at + 1)) {
    const next = unitAt(text, at + 1);
    if (next === 0) continue;
    if (next === LF || unitAt(text, at - 1) === LF) return true;
    if (unitAt(text, at + 2) <= 0x0e || unitAt(text, at - 2) <= 0x0e) return true;
  }
  return false;
}

/** Returns a space for an index out of bounds, since one such `charCodeAt` would make V8 deoptimize the loop. */
function unitAt(text: string, index: number): number {
  return index >= 0 && index < text.length ? text.charCodeAt(index) : 0x20;
}

/** How far into a line of UTF-16 the signs of 8-bit text are looked for. */
const REACH = 128;
/** From this length on, a run may be taken for 8-bit text for its words alone. */
const SHORT_RUN = 14;

/** Whether 8-bit text starts at `start` in a file of UTF-16, or "more" if that depends on bytes yet to come. */
export function isNarrowText(codec: Codec, bytes: Buffer, start: number, last: boolean): boolean | "more" {
  const limit = Math.min(start + REACH, bytes.length);
  let end = start;
  let hasLineFeed = false;
  // Find the run of units that could be 8-bit text. The zero of a Latin character ends it, as do a few UTF-8 flaws.
  for (let flaws = 0, previous = 0; end + 1 < limit; end += 2) {
    const first = bytes[end];
    const second = bytes[end + 1];
    flaws += Number(isFlaw(previous, first)) + Number(isFlaw(first, second));
    if (!isTextual(first) || !isTextual(second) || flaws > (end === start ? 0 : 1 + (end - start) / 8)) break;
    hasLineFeed ||= first === LF || second === LF;
    previous = second;
  }
  // The run is open if it may go on past the bytes that were looked at.
  const isOpen = end + 1 >= limit;
  if (!isOpen && !hasLineFeed && (bytes[end] !== LF || bytes[end + 1] === 0)) return false;
  if (isOpen && !last && limit - start < REACH) return "more";
  return end > start && !isCommonChinese(codec, bytes, start, end) && judgeRun(codec, bytes, start, end, isOpen);
}

/** Whether a short run is common ideographs and not UTF-8. A shortcut for lines with 上 (U+4E0A), which holds a 0A. */
function isCommonChinese(codec: Codec, bytes: Buffer, start: number, end: number): boolean {
  if (end - start >= SHORT_RUN) return false;
  let leadBytes = 0;
  for (let at = start; at < end || (at === end && bytes[at] === LF); at += 2) {
    if (at + 1 >= bytes.length) return false;
    if (!cjk().isCommonIdeograph(codec === utf16be ? bytes.readUInt16BE(at) : bytes.readUInt16LE(at))) return false;
    leadBytes += Number(bytes[at] >= 0xc2 || bytes[at + 1] >= 0xc2);
  }
  return leadBytes < 2;
}

/** Whether the run from `start` to `end`, up to any of its line feeds, is 8-bit text. */
function judgeRun(codec: Codec, bytes: Buffer, start: number, end: number, isOpen: boolean): boolean {
  // After an odd number of bytes, the last shares a unit with what follows.
  const run = bytes.subarray(start, !isOpen && bytes[end] === LF && bytes[end + 1] !== 0 ? end + 1 : end);
  const shows = (length: number): boolean =>
    showsNarrowText(run.subarray(0, length), unitsOf(codec, run.toString("latin1", 0, length + 1)));
  // More UTF-16 may follow any of its lines.
  for (let at = run.indexOf(LF); at >= 0; at = run.indexOf(LF, at + 1)) {
    if (shows(at + 1) && (at > 4 || !isIndic(unitsOf(codec, run.toString("latin1", 0, 12))))) return true;
  }
  return isOpen && shows(run.length);
}

/** Whether `units` is Indic text, whose upper bytes are tabs and line ends and so resemble 8-bit text. */
function isIndic(units: string): boolean {
  const letters = count(units, /[\u0900-\u0dff]/g);
  if (letters === 0 || hasUnassignedUnit(units)) return false;
  return letters + count(units, /[\u200c-\u201f\u2022-\u2027]/g) > units.length / 2;
}

/** Whether it has an unassigned code point whose upper byte is that of a line feed. */
function hasUnassignedUnit(units: string): boolean {
  return /\p{Cn}/u.test(units.replace(/[^\u0a00-\u0aff]/g, ""));
}

/** Whether UTF-8 cannot have these two bytes in a row. */
function isFlaw(first: number, second: number): boolean {
  return (second & 0xc0) === 0x80 ? first < 0x80 : first >= 0xc0;
}

function isTextual(byte: number): boolean {
  return byte >= 0x20 || byte === 9 || byte === LF || byte === CR;
}

/** Whether `run` is likelier to be 8-bit text than to be `units`. */
function showsNarrowText(run: Buffer, units: string): boolean {
  const utf8 = strictUtf8.decode(run, 0, run.length, 0, false);
  const bytes = run.toString("latin1");
  const hasLineFeed = bytes.includes("\n");
  if (utf8.malformed > 0 && count(bytes, /[\x7f-\xff]/g) > bytes.length / 4) return false;
  if (isIndic(units)) return false;
  if (bytes.startsWith("\xef\xbb\xbf")) return true;
  if (/\r\n/.test(bytes) || /[\u0a00-\u0aff]/.test(units)) return true;
  if (utf8.malformed === 0 && count(utf8.text, /[^\0-\x7f]/g) >= (hasLineFeed ? 3 : 8)) return true;
  if (!/[A-Za-z]{3}|\d[-:.]\d/.test(bytes) && !hasLineFeed) return false;
  if (bytes.length >= 16 && utf8.malformed === 0 && /[a-z]{3}/.test(bytes) && bytes.includes(" ")) return true;
  if (/^[\t -~]*[a-z]{3}[\t -~]*\n$/.test(bytes) && cjk().countRareIdeographs(units.slice(-1)) > 0) return true;
  const strange = count(units, /[\u2c00-\u2e7f\u3200-\u33ff\u2000-\u200b\u2060-\u207e]/g);
  return strange + cjk().countRareIdeographs(units) >= Math.max(2, units.length / 3);
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}

/** Whether the other byte order, or UTF-32, starts at `start` in a file of UTF-16. It is "more" if undecided. */
export function isOtherWideText(codec: Codec, bytes: Buffer, start: number, last: boolean): boolean | "more" {
  const line = bytes.toString("latin1", start, start + REACH);
  if (/^(?:\ufffe|\ufeff\0[^\0]\0)/.test(unitsOf(codec, line))) return true;
  const swapped = unitsOf(codec === utf16le ? utf16be : utf16le, line);
  if (/^(?:[\t -\xff]+[\r\n]|[a-zA-Z ]{6})/.test(swapped)) return true;
  return !last && line.length < REACH && /^[\t -\xff]+$/.test(swapped) && "more";
}

export function isSixteenBit(codec: Codec): boolean {
  return codec === utf16le || codec === utf16be;
}

/** The code units in a byte string, whether or not they are well formed. */
export function unitsOf(codec: Codec, byteString: string): string {
  const bytes = Buffer.from(byteString.slice(0, byteString.length & ~1), "latin1");
  return (codec === utf16be ? bytes.swap16() : bytes).toString("utf16le");
}
