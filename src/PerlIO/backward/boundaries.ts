// Finds where characters and records start in a piece that was cut from the middle of a file.
import type { Codec } from "../../Encode/codec";

/** No multi-byte encoding has a byte below this inside a character. */
const LOWEST_TRAIL_BYTE = 0x30;

/** The first index in `bytes` at which a character is sure to start, or -1. `bytes` starts at a code unit. */
export function firstCharacterStart(bytes: Buffer, codec: Codec, width: number): number {
  if (!codec.unicode && width === 1 && hasLeadBytes(codec)) return bytes.findIndex((byte) => byte < LOWEST_TRAIL_BYTE);
  // In Unicode, the later part of a character does not decode by itself.
  for (let index = 0; index < bytes.length; index += width) {
    if (codec.decode(bytes, index, Math.min(index + 4, bytes.length), 0, false).end > index) return index;
  }
  return -1;
}

function hasLeadBytes(codec: Codec): boolean {
  for (let byte = 0x80; byte <= 0xff; byte++) {
    const { end, malformed } = codec.decode(Buffer.of(byte), 0, 1, 0, false);
    if (end === 0 && malformed === 0) return true;
  }
  return false;
}

/** What is known to come just before a piece of text. */
export type Before = "record end" | "bad bytes" | "unknown";

/** The indexes in `text` at which records are sure to start. `separator` is `""` for paragraphs. */
export function recordStarts(text: string, separator: string, before: Before): number[] {
  if (separator === "") {
    const pattern = before === "record end" ? /(?<=^\n?|\n\n)[^\n]/g : /(?<=\n\n)[^\n]/g;
    return Array.from(text.matchAll(pattern), ({ index }) => index);
  }
  const starts: number[] = [];
  let start = before === "record end" ? 0 : afterSureSeparator(text, separator, before);
  while (start < text.length) {
    starts.push(start);
    const found = text.indexOf(separator, start);
    if (found < 0) break;
    start = found + separator.length;
  }
  return starts;
}

/**
 * The index after the first separator that no earlier one can overlap, or the length of the text. Where they overlap,
 * as "aa" does in "aaa", only the start of the run tells which of them a forward reader takes.
 */
function afterSureSeparator(text: string, separator: string, before: Before): number {
  let previous = before === "unknown" ? -1 : -Infinity;
  for (let found = text.indexOf(separator); found >= 0; found = text.indexOf(separator, found + 1)) {
    if (found - previous >= separator.length) return found + separator.length;
    previous = found;
  }
  return text.length;
}
