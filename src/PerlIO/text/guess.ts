// Guesses at a legacy encoding. This is the only user of jschardet.
import type { Codec } from "../../Encode/codec";
import { findCodec } from "../../Encode/registry";
import { jschardet } from "../../sys/libraries";
import type { Sample } from "./Sample";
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

/** How many of the ranked guesses are worth trying. */
const MOST = 6;

/**
 * The encodings that can decode the sample, the likeliest first. `signature` has the first bytes of the file, as a byte
 * string.
 */
export function guess(sample: Sample, signature: string): Codec[] {
  const ideographic = signature.length >= 4 && asChineseOrJapanese(Buffer.from(signature, "latin1"));
  const { bytes } = sample;
  const { chardet } = jschardet();
  const ranking = chardet.detectAll(bytes, { ignoreThreshold: true, compatNames: false });
  const codecs = new Set<Codec>();
  if (ideographic && signature.length >= 12) codecs.add(ideographic);
  for (const name of ranking.flatMap(({ encoding }) => (encoding ? (OURS[encoding] ?? encoding) : []))) {
    const codec = findCodec(name);
    if (!codec || codec.unicode || codec.finish) continue;
    const { text, malformed } = codec.decode(bytes, 0, bytes.length, 0, false);
    // No text has the controls that the ISO sets put where Windows has letters.
    if (malformed === 0 && !/[\x80-\x9f]/.test(text) && codecs.add(codec).size === MOST) break;
  }
  return [...codecs];
}
