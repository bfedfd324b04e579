// Files labelled Shift_JIS, GB2312, GBK, EUC-KR or Big5 were mostly saved in a wider set, which browsers read them in.
import { iconv } from "../../base/libraries";
import { unitsAt } from "../../base/strings";
import type { Codec, Decoded, Encoded } from "../codec";
import { gb18030 } from "./delegated";

/** The length of the character that starts at `start`, as far as the bytes up to `end` tell. */
type Measure = (bytes: Buffer, start: number, end: number) => number;

const pairs: Measure = (bytes, start) => (bytes[start] > 0x80 && bytes[start] < 0xff ? 2 : 1);
const pairsOrFours: Measure = (bytes, start, end) => {
  const length = pairs(bytes, start, end);
  return length === 2 && start + 1 < end && bytes[start + 1] >= 0x30 && bytes[start + 1] <= 0x39 ? 4 : length;
};

/** For each strict table, iconv-lite's name for the WHATWG Encoding Standard's form of it. */
const WIDER: Readonly<Record<string, readonly [string, Measure]>> = {
  shiftjis: ["shiftjis", pairs],
  "euc-cn": ["gb18030", pairsOrFours],
  cp936: ["gb18030", pairsOrFours],
  "euc-kr": ["cp949", pairs],
  "big5-eten": ["big5hkscs", pairs],
};

/** Reads what `strict` reads, the same way, and what it refuses as the wider set has it. Output is held to `strict`. */
export function widened(strict: Codec): Codec {
  const [wider, measure] = WIDER[strict.name];
  /** The text of each character of up to two bytes that has been met, or "" if it is bad. */
  const known = new Map<number, string>();

  function lookUp(bytes: Buffer, start: number, length: number): string {
    if (length === 4) return gb18030.decode(bytes, start, start + 4, 0, true).text;
    const code = bytes.readUIntBE(start, length);
    let text = known.get(code);
    if (text === undefined) {
      text = iconv().decode(bytes.subarray(start, start + length), wider, { stripBOM: false });
      // A second byte that is ASCII in the result was not part of the character.
      if (/[\0-\x7f\ufffd]/.test(text)) text = "";
      known.set(code, text);
    }
    return text;
  }

  function decode(bytes: Buffer, start: number, end: number, _state: number, last: boolean): Decoded {
    for (let text = "", index = start; ;) {
      const decoded = strict.decode(bytes, index, end, 0, last);
      text += decoded.text;
      if (decoded.malformed === 0) return { ...decoded, text };
      const length = measure(bytes, decoded.end, end);
      const isCut = decoded.end + length > end;
      const extra = isCut ? "" : lookUp(bytes, decoded.end, length);
      if (extra === "") return { ...decoded, text, malformed: isCut && !last ? 0 : decoded.malformed };
      text += extra;
      index = decoded.end + length;
    }
  }

  /** Covers all that can be read, so that text which is put back has its size. */
  function encode(text: string, start: number): Encoded {
    const parts: Buffer[] = [];
    for (let index = start; ;) {
      const { bytes, end } = strict.encode(text, index, 0);
      parts.push(bytes);
      index = end + unitsAt(text, end);
      const character = text.slice(end, index);
      const extra = character === "" ? undefined : iconv().encode(character, wider);
      if (!extra || decode(extra, 0, extra.length, 0, true).text !== character) {
        return { bytes: Buffer.concat(parts), end, state: 0 };
      }
      parts.push(extra);
    }
  }

  return { name: strict.name, writesAs: strict, decode, encode };
}
