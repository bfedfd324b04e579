// Tells the Unicode encodings apart by the start of a file. Nothing here guesses at a legacy encoding.
import type { Codec } from "../../Encode/codec";
import { utf16be, utf16le } from "../../Encode/codecs/utf16";
import { utf32be, utf32le } from "../../Encode/codecs/utf32";
import { strictUtf8 } from "../../Encode/codecs/utf8";
import { ENOUGH_TO_CHOOSE } from "../Detecting";

/** UTF-32LE comes before UTF-16LE, whose mark begins its own. */
export const MARKED: readonly Codec[] = [strictUtf8, utf32le, utf32be, utf16le, utf16be];

const LF = 10;
const CR = 13;
/** Bytes that 8-bit text does not hold, and that the upper half of a UTF-16 unit often is. */
const CONTROL = /[\x01-\x07\x0e-\x19\x1c-\x1f]/;

/** Whether `head` is enough to judge by. One line must do, since on a pipe the next may be long in coming. */
export function isEnough(head: Buffer): boolean {
  if (head.length >= ENOUGH_TO_CHOOSE) return true;
  const end = Math.max(head.lastIndexOf(LF), head.lastIndexOf(CR));
  if (end < 0) return false;
  // The zero that would show UTF-16LE comes after the line end.
  const mayBeHalf = end === head.length - 1 && end % 2 === 0;
  return !mayBeHalf || head.includes(0) || (decodes(strictUtf8, head) && !CONTROL.test(head.toString("latin1")));
}

/** The encoding that the zero bytes of an unmarked file show, if they show any. */
export function byZeroBytes(bytes: Buffer): Codec | undefined {
  const head = bytes.subarray(0, ENOUGH_TO_CHOOSE);
  if (!head.includes(0) || head.every((byte) => byte === 0)) return undefined;
  const wide =
    head.length >= 4 && [utf32le, utf32be].find((codec) => decodes(codec, head) && census(codec, head).latin > 0);
  if (wide) return wide;

  const [best, other] = [census(utf16le, head), census(utf16be, head)].sort(
    (a, b) => b.lineEnds - a.lineEnds || b.latin - a.latin,
  );
  // In 8-bit text a stray zero looks like one Latin character, and falls on either side.
  const oneSided = best.latin > 2 * other.latin;
  if (oneSided && best.latin >= best.units / 2) return best.codec;
  if (!decodes(best.codec, head) || holdsWords(head)) return undefined;

  // What is left is another script, some of whose letters hold the byte 0A, or 8-bit text, whose lines all end in it.
  const lineFeedBytes = head.filter((byte) => byte === LF).length;
  if (best.lineEnds > 0 && best.lineFeeds === lineFeedBytes) return best.codec;
  const controls = head.toString("latin1").split(CONTROL).length - 1;
  if (controls < best.units / 16 && decodes(strictUtf8, head)) return undefined;
  const fits =
    best.lineEnds > 0 ? 4 * best.lineEnds >= best.falseLineFeeds : oneSided && (lineFeedBytes === 0 || best.latin >= 3);
  return fits ? best.codec : undefined;
}

/** Whether a third of the byte pairs are two small ASCII letters, as few characters of UTF-16 text are. */
function holdsWords(head: Buffer): boolean {
  const pairs = head.toString("latin1").match(/[^]{2}/g) ?? [];
  return pairs.filter((pair) => /[a-z]{2}/.test(pair)).length >= Math.max(2, pairs.length / 3);
}

interface Census {
  codec: Codec;
  units: number;
  /** Printable Latin-1 characters and white space, whose upper bytes are the zeros. */
  latin: number;
  lineEnds: number;
  lineFeeds: number;
  /** Other units whose lower byte is that of a line feed. */
  falseLineFeeds: number;
}

function census(codec: Codec, head: Buffer): Census {
  let text = "";
  for (let start = 0, more = true; more;) {
    const decoded = codec.decode(head, start, head.length, 0, false);
    text += decoded.text;
    start = decoded.end + decoded.malformed;
    more = decoded.malformed > 0;
  }
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return {
    codec,
    units: text.length,
    latin: count(/[\t\n\r -~\xa0-\xff]/g),
    lineEnds: count(/[\n\r]/g),
    lineFeeds: count(/\n/g),
    falseLineFeeds: text.split("").filter((unit) => unit !== "\n" && (unit.charCodeAt(0) & 0xff) === LF).length,
  };
}

function decodes(codec: Codec, head: Buffer): boolean {
  return codec.decode(head, 0, head.length, 0, false).malformed === 0;
}
