// The seven-bit encodings of Japanese, Korean and Chinese. Each draws on the EUC set, with the high bits cleared.

import type { Codec } from "../codec";
import { type Mode, shifting } from "./shifting";
import { largeSet } from "./tabled";

const ESC = "\x1b";
const SHIFT_OUT = "\x0e";
const SHIFT_IN = "\x0f";

/** ASCII, less the `reserved` characters, which a reader would take for shifts. */
function asciiMode(shifts: string[], reserved: string): Mode {
  return {
    shifts,
    width: 1,
    codePointOf: (code) => code,
    codeOf: (unit) => (unit < 0x80 && !reserved.includes(String.fromCharCode(unit)) ? unit : undefined),
  };
}

/** The codes of an EUC set that are `width` high bytes after `prefix`. */
function eucMode(shifts: string[], euc: string, width: 1 | 2 = 2, prefix = 0): Mode {
  const charset = largeSet(euc);
  const [highBits, lowBits] = width === 1 ? [0x80, 0x7f] : [0x8080, 0x7f7f];
  const marks = (prefix << (8 * width)) | highBits;
  return {
    shifts,
    width,
    codePointOf: (code) => charset.codePointOf(code | marks),
    codeOf(codePoint) {
      const code = charset.codeOf(codePoint) ?? 0;
      return (code & ~lowBits) === marks && (width === 1 || (code & lowBits) >= 0x2100) ? code & lowBits : undefined;
    },
  };
}

function decodeOnly(mode: Mode): Mode {
  return { ...mode, codeOf: () => undefined };
}

/** The full-width form of a half-width katakana, joined with a voicing mark after it where JIS X 0208 has the pair. */
function widenKatakana(text: string, index: number): { codePoint: number; length: number } | undefined {
  const unit = text.charCodeAt(index);
  if (unit < 0xff61 || unit > 0xff9f) return undefined;
  if (unit >= 0xff9e) return { codePoint: unit - 0xff9e + "゛".charCodeAt(0), length: 1 };
  const pair = text.slice(index, index + 2);
  const length = /^(?:[ｳｶ-ﾄﾊ-ﾎ]ﾞ|[ﾊ-ﾎ]ﾟ)$/.test(pair) ? 2 : 1;
  return { codePoint: pair.slice(0, length).normalize("NFKC").charCodeAt(0), length };
}

/** All three read the same sets. They differ in which they write. */
export function jis(name: "iso-2022-jp" | "iso-2022-jp-1" | "7bit-jis"): Codec {
  const supplement = eucMode([`${ESC}$(D`], "euc-jp", 2, 0x8f);
  return shifting({
    name,
    modes: [
      asciiMode([`${ESC}(B`, `${ESC}(J`], ESC),
      eucMode([`${ESC}$B`, `${ESC}$@`, `${ESC}&@${ESC}$B`], "euc-jp"),
      eucMode([`${ESC}(I`], "euc-jp", 1, 0x8e),
      name === "iso-2022-jp" ? decodeOnly(supplement) : supplement,
    ],
    fold: name === "7bit-jis" ? undefined : widenKatakana,
  });
}

export function iso2022kr(): Codec {
  const preamble = `${ESC}$)C`;
  return shifting({
    name: "iso-2022-kr",
    modes: [asciiMode([SHIFT_IN], ESC + SHIFT_IN + SHIFT_OUT), eucMode([SHIFT_OUT], "euc-kr")],
    escapes: { [preamble]: "" },
    preamble,
  });
}

export function hz(): Codec {
  const ascii = asciiMode(["~}"], "");
  return shifting({
    name: "hz",
    modes: [{ ...ascii, codeOf: (unit) => (unit === 0x7e ? 0x7e7e : ascii.codeOf(unit)) }, eucMode(["~{"], "euc-cn")],
    escapes: { "~~": "~", "~\n": "" },
  });
}
