// Tells the Unicode encodings apart by the start of a file. Nothing here guesses at a legacy encoding.
import type { Codec } from "../Encode/codec";
import { utf16be, utf16le } from "../Encode/codecs/utf16";
import { utf32be, utf32le } from "../Encode/codecs/utf32";
import { strictUtf8 } from "../Encode/codecs/utf8";
import { isNarrowText, unitsOf } from "./changes";
import { countRareIdeographs, isChineseOrJapanese } from "./cjk";
import { CONTROL, ENOUGH_TO_CHOOSE } from "./evidence";
import { binaryKind } from "./signatures";

/** The encodings that a byte order mark can show. UTF-32LE comes first, since its mark starts with that of UTF-16LE. */
export const MARKED: readonly Codec[] = [strictUtf8, utf32le, utf32be, utf16le, utf16be];

const TAB = 9;
const LF = 10;
const CR = 13;
/** A character that is neither Latin-1 nor punctuation that several scripts share. */
const LETTER = /[^\t\n\r -~\xa0-\xff\u0964\u200c-\u2027]/g;

/** Whether `head` is enough to judge by. One line must suffice, since on a pipe the next may take a long time. */
export function isEnough(head: Buffer): boolean {
  if (head.length >= ENOUGH_TO_CHOOSE) return true;
  const end = Math.max(head.lastIndexOf(LF), head.lastIndexOf(CR));
  if (end < 0) return false;
  // In UTF-16LE, the zero byte of the line end has not arrived yet.
  const mayBeHalf = end === head.length - 1 && end % 2 === 0;
  return !mayBeHalf || head.includes(0) || (decodes(strictUtf8, head) && !CONTROL.test(head.toString("latin1")));
}

/** The form of UTF-16 or UTF-32 that the first bytes of a file with no byte order mark look like, if any. */
export function unmarked(bytes: Buffer): Codec | undefined {
  const head = withoutGap(bytes).subarray(0, ENOUGH_TO_CHOOSE);
  if (head.length === 0 || binaryKind(bytes.toString("latin1", 0, 16))) return undefined;
  if (!head.includes(0)) {
    // Bytes that are not UTF-8 are refused, which is better than a guess.
    const isPossible = head.length >= 6 && decodes(strictUtf8, head) && !holdsWords(head);
    return isPossible ? (asAlphabet(head) ?? asChineseOrJapanese(head)) : undefined;
  }
  const unpadded = textBeforePadding(head);
  if (unpadded) return paddedAsUtf16(unpadded);
  const codec = [utf32le, utf32be].find((wide) => isUtf32(wide, withoutPadding(head)));
  if (codec) return codec;
  const sixteenBit = asAlphabet(head) ?? asUtf16(head);
  return sixteenBit && isNarrowText(sixteenBit, head, 0, true) !== true ? sixteenBit : undefined;
}

/** The text of a file whose first NUL starts a long run, as in a file that was allocated before it was written. */
function textBeforePadding(head: Buffer): Buffer | undefined {
  const length = /^(?:[^\0]+(?=\0{8}|\0{4,}$)|[^\0]{2,}(?=\0{3}$))/.exec(head.toString("latin1"))?.[0].length;
  return length === undefined ? undefined : head.subarray(0, length);
}

/** Drops a long run of NULs at the end, if at least two whole units of UTF-32 come before it. */
function withoutPadding(head: Buffer): Buffer {
  const end = 4 * Math.ceil((head.findLastIndex((byte) => byte !== 0) + 1) / 4);
  return end >= 8 && head.length - end >= 8 ? head.subarray(0, end) : head;
}

/** The padding makes the last character of 8-bit `text` look like UTF-16LE, so only the letters count as evidence. */
function paddedAsUtf16(text: Buffer): Codec | undefined {
  const isUtf8 = decodes(strictUtf8, text) && !CONTROL.test(text.toString("latin1"));
  if (isUtf8 || text.length < 6 || holdsWords(text)) return undefined;
  const units = text.length % 2 === 0 ? text : Buffer.concat([text, Buffer.of(0)]);
  return asAlphabet(units) ?? asChineseOrJapanese(units);
}

/** The byte order of a file that is named as plain UTF-16 or UTF-32. With no evidence, the first of `orders`. */
export function likelierOrder(orders: readonly Codec[], head: Buffer): Codec {
  const shown = unmarked(head) ?? asChineseOrJapanese(head.subarray(0, ENOUGH_TO_CHOOSE));
  return shown && orders.includes(shown) ? shown : orders[0];
}

/** The byte order in which `head` is Chinese or Japanese UTF-16, if there is one. */
export function asChineseOrJapanese(head: Buffer): Codec | undefined {
  if (head.length % 2 === 1) return undefined;
  return [utf16le, utf16be].find((codec) => decodes(codec, head) && isChineseOrJapanese(textOf(codec, head)));
}

/** UTF-16 that is mostly the letters of one script from Greek to Thai, whose upper bytes are all the same. */
function asAlphabet(head: Buffer): Codec | undefined {
  if (head.length % 2 === 1) return undefined;
  return [utf16le, utf16be].find((codec) => {
    const text = unitsOf(codec, head.toString("latin1"));
    const upper = text.charCodeAt(text.search(LETTER)) >> 8;
    if (upper < 0x03 || upper > 0x0e) return false;
    const letters = text.match(LETTER)!.join("");
    if (letters.length < 3 || /\p{C}/u.test(letters)) return false;
    // Lines or fields of one character each would be Indic letters too, but have no zeros between them.
    if ([TAB, LF, CR].includes(upper) && !/[ \n]/.test(text)) return false;
    return [...letters].every((letter) => letter.charCodeAt(0) >> 8 === upper);
  });
}

/** Drops the zeros that a log starts with after a truncation. Returns nothing if the rest is too short to judge. */
function withoutGap(bytes: Buffer): Buffer {
  const first = bytes.findIndex((byte) => byte !== 0);
  if (first >= 0 && first < 4) return bytes;
  return bytes.subarray(first < 0 || bytes.length - first < 8 ? bytes.length : first & ~3);
}

function isUtf32(codec: Codec, head: Buffer): boolean {
  if (head.length < 4 || !decodes(codec, head)) return false;
  const text = textOf(codec, head);
  const characters = text.replaceAll("\0", "");
  if (characters.length <= text.length / 2) return false;
  if (/[\t\n\r -~\xa0-\xff]/.test(characters)) return true;
  // Fields of two letters, padded with zeros, would be rare ideographs.
  return (
    (head.length % 4 === 0 || head.length > 8) &&
    !/[\p{Cc}\p{Cn}\p{Co}]/u.test(characters) &&
    countRareIdeographs(text) <= text.length / 4
  );
}

/** Whether `head`, which has no line end as UTF-16, is names or arguments with a zero after each. */
function isZeroSeparated(head: Buffer, { latin, units }: Census): boolean {
  const bytes = head.toString("latin1");
  if (!decodes(strictUtf8, head) || CONTROL.test(bytes) || / \0|\0 /.test(bytes)) return false;
  if (head.length % 2 === 1) return true;
  return latin < units && (latin < 0.75 * units || /^[^\0]{2}.*\0$/s.test(bytes) || /^[\w./=\0-]+\0$/.test(bytes));
}

function asUtf16(head: Buffer): Codec | undefined {
  const [best, other] = [census(utf16le, head), census(utf16be, head)].sort(
    (a, b) => b.lineEnds - a.lineEnds || b.latin - a.latin,
  );
  if (best.lineEnds > 0) {
    const isIdeographic = (): boolean => decodes(best.codec, head) && isChineseOrJapanese(textOf(best.codec, head));
    return byZeroBytes(head, best, other) ?? (best.units >= 4 && isIdeographic() ? best.codec : undefined);
  }
  // The zero in 一 (U+4E00) is on the other side from those of Latin letters.
  const isWords = /^[\w./=\0-]+\0$/.test(head.toString("latin1"));
  const ideographic = best.latin < best.units && !isWords ? asChineseOrJapanese(head) : undefined;
  return ideographic ?? (isZeroSeparated(head, best) ? undefined : byZeroBytes(head, best, other));
}

/** Judges by where the zero bytes are. `best` is the likelier byte order. */
function byZeroBytes(head: Buffer, best: Census, other: Census): Codec | undefined {
  // In 8-bit text a stray zero looks like one Latin character, and falls on either side.
  const oneSided = best.latin > 2 * other.latin;
  if (oneSided && best.latin >= best.units / 2) return best.codec;
  if (!decodes(best.codec, head) || holdsWords(head)) return undefined;

  // It is now either UTF-16 in another script, where some letters contain the byte 0A, or 8-bit text, where 0A ends lines.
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

/** What a sample holds when it is read in one byte order of UTF-16. */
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

/** The text of `head`, skipping bad sequences. */
function textOf(codec: Codec, head: Buffer): string {
  let text = "";
  for (let start = 0, more = true; more;) {
    const decoded = codec.decode(head, start, head.length, 0, false);
    text += decoded.text;
    start = decoded.end + decoded.malformed;
    more = decoded.malformed > 0;
  }
  return text;
}

function census(codec: Codec, head: Buffer): Census {
  const text = textOf(codec, head);
  const found = { codec, units: text.length, latin: 0, lineEnds: 0, lineFeeds: 0, falseLineFeeds: 0 };
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    const endsLine = unit === LF || unit === CR;
    if (endsLine || unit === TAB || (unit >= 0x20 && unit < 0x7f) || (unit >= 0xa0 && unit <= 0xff)) found.latin++;
    if (endsLine) found.lineEnds++;
    if (unit === LF) found.lineFeeds++;
    else if ((unit & 0xff) === LF) found.falseLineFeeds++;
  }
  return found;
}

function decodes(codec: Codec, head: Buffer): boolean {
  return codec.decode(head, 0, head.length, 0, false).malformed === 0;
}
