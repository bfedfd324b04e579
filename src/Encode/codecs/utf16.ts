import { simdFor } from "../../base/simd";
import { isHighSurrogate } from "../../base/strings";
import type { Codec, Decoded, Encoded } from "../codec";
import { CHUNK, isSurrogate, searchFrom, wellFormedEnd } from "./common";

const SURROGATE = /[\ud800-\udfff]/g;

function mayHaveSurrogate(bytes: Buffer, bigEndian: boolean): boolean {
  const simd = simdFor(bytes.length >> 1);
  if (simd) return simd.hasSurrogate(bytes, bigEndian);
  // Eight native searches for a byte take a third of the time of one look at each unit.
  if (bytes.length < 1024) return true;
  for (let upper = 0xdf; upper >= 0xd8; upper--) if (bytes.includes(upper)) return true;
  return false;
}

/** UTF-16, or without `pairs` UCS-2, in one byte order. */
function sixteenBit(name: string, order: "LE" | "BE", pairs: boolean): Codec {
  const bigEndian = order === "BE";
  const mappedEnd = pairs ? wellFormedEnd : (text: string, start: number) => searchFrom(text, start, SURROGATE);

  function unitAt(bytes: Buffer, index: number): number {
    return bigEndian ? (bytes[index] << 8) | bytes[index + 1] : bytes[index] | (bytes[index + 1] << 8);
  }

  function unitsOf(bytes: Buffer, start: number, end: number): string {
    if (!bigEndian) return bytes.toString("utf16le", start, end);
    return Buffer.from(bytes.subarray(start, end)).swap16().toString("utf16le");
  }

  function startsCharacter(bytes: Buffer, index: number, end: number): boolean {
    if (end - index < 2) return false;
    const unit = unitAt(bytes, index);
    if (!isSurrogate(unit)) return true;
    return pairs && isHighSurrogate(unit) && end - index >= 4 && (unitAt(bytes, index + 2) & 0xfc00) === 0xdc00;
  }

  function decode(bytes: Buffer, start: number, end: number, _state: number, last: boolean): Decoded {
    let text = "";
    let index = start;
    while (startsCharacter(bytes, index, end)) {
      const units = unitsOf(bytes, index, index + Math.min((end - index) & ~1, 2 * CHUNK));
      const mapped = mayHaveSurrogate(bytes.subarray(index, index + 2 * units.length), bigEndian)
        ? mappedEnd(units, 0)
        : units.length;
      text += units.slice(0, mapped);
      index += mapped * 2;
    }
    const left = end - index;
    const cutOff = left < 2 || (left < 4 && pairs && isHighSurrogate(unitAt(bytes, index)));
    return { text, end: index, state: 0, malformed: !cutOff ? 2 : last ? left : 0 };
  }

  function encode(text: string, start: number): Encoded {
    const end = mappedEnd(text, start);
    const bytes = Buffer.from(text.slice(start, end), "utf16le");
    return { bytes: bigEndian ? bytes.swap16() : bytes, end, state: 0 };
  }

  return { name, unicode: pairs, decode, encode, byteLength: (text) => text.length * 2 };
}

export const utf16le = sixteenBit("UTF-16LE", "LE", true);
export const utf16be = sixteenBit("UTF-16BE", "BE", true);
export const utf16: Codec = { ...utf16be, name: "UTF-16", byteOrders: [utf16be, utf16le] };
export const ucs2le = sixteenBit("UCS-2LE", "LE", false);
export const ucs2be = sixteenBit("UCS-2BE", "BE", false);
