// Guesses at a legacy encoding. This is the only user of jschardet.
import type { Codec } from "../Encode/codec";
import { findCodec } from "../Encode/registry";
import { jschardet } from "../base/libraries";
import { asChineseOrJapanese } from "./sniff";

/** Our encodings for those of jschardet's that we lack, call otherwise or have wider forms of, the best first. */
const OURS: Readonly<Record<string, string[] | undefined>> = {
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
/** What is added to each confidence. Below it, jschardet's ranking is mostly chance. */
const NOISE = 0.02;
/** So many bytes that are not ASCII are next to no evidence. */
const FEW = 4;
/** How many guesses are looked at. */
const MOST = 8;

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

/**
 * The encodings that can decode `bytes`, a sample of a file, the likeliest first. `signature` has the first bytes of the
 * file, as a byte string.
 */
export function guess(bytes: Buffer, signature: string): Codec[] {
  const guesses: { codec: Codec; text: string; score: number }[] = [];
  for (const [name, weight] of rank(bytes)) {
    if (guesses.length >= MOST && name !== "cp1252") continue;
    const codec = findCodec(name);
    if (!codec || codec.unicode || codec.finish) continue;
    const { text, malformed } = codec.decode(bytes, 0, bytes.length, 0, false);
    // No text has the controls that the ISO sets put where Windows has letters. One ends lines in EBCDIC.
    const controls = codec.encode("a", 0, 0).bytes[0] === 0x61 ? /[\x80-\x9f]/ : /[\x80-\x84\x86-\x9f]/;
    if (malformed === 0 && !controls.test(text)) guesses.push({ codec, text, score: weight * plausibility(text) });
  }
  guesses.sort((a, b) => b.score - a.score);
  // Of those that give the same text, the most used is the likeliest to suit what is added later.
  const western = guesses.find(({ codec, text }) => codec.name === "cp1252" && text === guesses[0].text);
  const ideographic =
    signature.length >= 12 && /[^\t-~]/.test(signature)
      ? asChineseOrJapanese(Buffer.from(signature, "latin1"))
      : undefined;
  return [...new Set([ideographic, western?.codec, ...guesses.map(({ codec }) => codec)])].filter((codec) => !!codec);
}

/** jschardet's confidence in each encoding, which takes no account of how much it is used, weighted by that. */
function rank(bytes: Buffer): [name: string, weight: number][] {
  const weights = new Map<string, number>();
  // The more evidence there is, the less help it needs.
  const doubt = Math.min(1, FEW / bytes.filter((byte) => byte >= 0x80).length) ** 2;
  const ranking = jschardet().chardet.detectAll(bytes, { ignoreThreshold: true, compatNames: false });
  for (const { encoding, confidence } of [...ranking, { encoding: "cp1252", confidence: 0 }]) {
    for (const name of encoding ? (OURS[encoding] ?? [encoding.replace("iso8859", "iso-8859")]) : []) {
      const use = name === "cp1252" ? 1.5 : WIDESPREAD.test(name) ? 1 : 0.5;
      if (!weights.has(name)) weights.set(name, (confidence + NOISE * doubt) * use ** doubt);
    }
  }
  return [...weights].sort((a, b) => b[1] - a[1]);
}

/** From 1 for text that looks right, down to 0.05. */
function plausibility(text: string): number {
  const all = text.match(/[^\0-\x7f]/g)?.length ?? 1;
  // Other scripts come in words.
  const isScattered =
    new RegExp(OTHER_LETTER, "u").test(text) && !new RegExp(`${OTHER_LETTER}[^\\0-\\x7f]`, "u").test(text);
  return isScattered ? 0.05 : Math.max(0.05, (1 - (text.match(ODD)?.length ?? 0) / all) ** 2);
}
