// Guesses at a legacy encoding. This is the only user of jschardet.
import type { Codec } from "../Encode/codec";
import { withWindowsControls } from "../Encode/labels";
import { findCodec } from "../Encode/registry";
import { jschardet } from "../base/libraries";
import { asChineseOrJapanese } from "./sniff";

/** Our names, best first, for jschardet's encodings that we lack, name differently or have a wider form of. */
const OUR_NAMES: Readonly<Record<string, string[] | undefined>> = {
  big5hkscs: ["cp950", "big5-hkscs"],
  cp932: ["cp932", "shiftjis"],
  shift_jis_2004: ["cp932", "shiftjis"],
  euc_jis_2004: ["euc-jp"],
  euc_kr: ["cp949"],
  "iso8859-1": ["cp1252"],
  "iso8859-9": ["cp1254"],
  "tis-620": ["cp874"],
  "mac-iceland": ["MacIcelandic"],
  "mac-latin2": ["MacCentralEurRoman"],
  kz1048: ["rk1048"],
  ptcp154: ["pt154"],
  cp1140: ["cp37"],
};

const WIDESPREAD = /^(?:cp(?:125\d|874|866|93\d|949|950)|gb18030|euc-jp|koi8-[ru]|iso-8859-(?:2|5|7|15))$/;
/** Is added to each confidence. jschardet's ranking of confidences below this is mostly chance. */
const NOISE = 0.02;
/** Up to this many non-ASCII bytes are almost no evidence. */
const FEW_BYTES = 4;
const MOST_GUESSES = 8;

const UNASSIGNED_IN_1252 = [0x81, 0x8d, 0x8f, 0x90, 0x9d];
/** If more of the non-ASCII bytes than this are unassigned, they are letters of another encoding. */
const LARGEST_STRAY_SHARE = 1 / 2;

const OTHER_LETTER = "[^\\P{L}\\p{sc=Latin}µ]";

/** Places where a character is seldom found in real text, and often in text that was decoded wrongly. */
const ODD = new RegExp(
  [
    "(?<=\\p{Ll})\\p{Lu}",
    "(?<=\\p{L})[^\\p{L}\\p{M}\\p{Z}\\p{Pd}\\p{Cf}’´·…\\u3000-\\u303f\\uff00-\\uffef](?=\\p{sc=Latin})",
    // What Windows has where DOS and the Mac have their accented letters.
    "(?<=\\p{L})[‚„†‡ˆ‰]|[ƒˆ‡]",
    // A letter of another script in a Latin word, and a capital all alone.
    `(?<=[a-z])${OTHER_LETTER}(?!${OTHER_LETTER})|(?<!${OTHER_LETTER})${OTHER_LETTER}(?=[a-z])`,
    "(?<!\\p{L})[^\\P{Lu}\\p{sc=Cyrillic}\\p{sc=Greek}ÀÈÉ](?!\\p{L})",
  ]
    .map((place) => `(?=[^\\0-\\x7f])(?:${place})`)
    .join("|"),
  "gu",
);

interface Guess {
  codec: Codec;
  /** The sample as that codec decodes it. */
  text: string;
  score: number;
}

/**
 * The encodings that can decode `bytes`, a sample of a file, the likeliest first. `signature` has the first bytes of the
 * file, as a byte string.
 */
export function guess(bytes: Buffer, signature: string): Codec[] {
  const guesses = [...guessesFor(bytes), ...guessesDespiteStrays(bytes)].sort((a, b) => b.score - a.score);
  // Among encodings that give the same text, the most common one is the likeliest to suit text that is appended later.
  const western = guesses.find(({ codec, text }) => codec.name === "cp1252" && text === guesses[0].text);
  const mayBeUtf16 = signature.length >= 12 && /[^\t-~]/.test(signature);
  const utf16 = mayBeUtf16 ? asChineseOrJapanese(Buffer.from(signature, "latin1")) : undefined;
  const codecs = [utf16, western?.codec, ...guesses.map(({ codec }) => codec)].filter((codec) => !!codec);
  // An unassigned byte after the sample must not rule a Windows code page out.
  return [...new Set(codecs.map(withWindowsControls))];
}

function guessesFor(bytes: Buffer): Guess[] {
  const guesses: Guess[] = [];
  for (const [name, weight] of rank(bytes)) {
    if (guesses.length >= MOST_GUESSES && name !== "cp1252") continue;
    const codec = findCodec(name);
    if (!codec || codec.unicode || codec.finish) continue;
    const { text, malformed } = codec.decode(bytes, 0, bytes.length, 0, false);
    // Real text lacks the C1 controls, which the ISO sets have where Windows has letters. In EBCDIC, U+0085 ends lines.
    const extendsAscii = codec.encode("a", 0, 0).bytes[0] === 0x61;
    const controls = extendsAscii ? /[\x80-\x9f]/ : /[\x80-\x84\x86-\x9f]/;
    if (malformed === 0 && !controls.test(text)) guesses.push({ codec, text, score: weight * plausibility(text) });
  }
  return guesses;
}

/**
 * Windows files often have a few of the bytes that their code page leaves unassigned, as the remains of pasted UTF-8.
 * jschardet rules the page out for those, so it is asked again without them.
 */
function guessesDespiteStrays(bytes: Buffer): Guess[] {
  const cleaned = Buffer.from(bytes.filter((byte) => !UNASSIGNED_IN_1252.includes(byte)));
  const strays = bytes.length - cleaned.length;
  const strayShare = strays / countNonAscii(bytes);
  if (strays === 0 || strayShare > LARGEST_STRAY_SHARE) return [];
  return guessesFor(cleaned)
    .filter(({ codec }) => withWindowsControls(codec) !== codec)
    .filter(({ codec }) => codec.decode(bytes, 0, bytes.length, 0, false).malformed > 0)
    .map((found) => ({ ...found, score: found.score * (1 - strayShare) }));
}

function countNonAscii(bytes: Buffer): number {
  return bytes.filter((byte) => byte >= 0x80).length;
}

/** jschardet's confidence in each encoding, weighted by how common the encoding is, which jschardet ignores. */
function rank(bytes: Buffer): [name: string, weight: number][] {
  const weights = new Map<string, number>();
  // The weighting fades as the evidence grows.
  const doubt = Math.min(1, FEW_BYTES / countNonAscii(bytes)) ** 2;
  const ranking = jschardet().chardet.detectAll(bytes, { ignoreThreshold: true, compatNames: false });
  for (const { encoding, confidence } of [...ranking, { encoding: "cp1252", confidence: 0 }]) {
    for (const name of encoding ? (OUR_NAMES[encoding] ?? [encoding.replace("iso8859", "iso-8859")]) : []) {
      const use = name === "cp1252" ? 1.5 : WIDESPREAD.test(name) ? 1 : 0.5;
      if (!weights.has(name)) weights.set(name, (confidence + NOISE * doubt) * use ** doubt);
    }
  }
  return [...weights].sort((a, b) => b[1] - a[1]);
}

/** From 1 for text that looks right, down to 0.05. */
function plausibility(text: string): number {
  const all = text.match(/[^\0-\x7f]/g)?.length ?? 1;
  // Letters of a non-Latin script come in words, so it is a bad sign if each stands alone.
  const isScattered =
    new RegExp(OTHER_LETTER, "u").test(text) && !new RegExp(`${OTHER_LETTER}[^\\0-\\x7f]`, "u").test(text);
  return isScattered ? 0.05 : Math.max(0.05, (1 - (text.match(ODD)?.length ?? 0) / all) ** 2);
}
