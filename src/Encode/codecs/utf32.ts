import { countCodePoints, unitsAt } from "../../base/strings";
import type { Codec, Decoded, Encoded } from "../codec";
import { TextBuilder } from "./builders";
import { isSurrogate, wellFormedEnd } from "./common";

function byteLength(text: string): number {
  return countCodePoints(text) * 4;
}

function thirtyTwoBit(order: "LE" | "BE"): Codec {
  const bigEndian = order === "BE";

  function decode(bytes: Buffer, start: number, end: number, _state: number, last: boolean): Decoded {
    const text = new TextBuilder();
    let index = start;
    for (; end - index >= 4; index += 4) {
      const codePoint = bigEndian ? bytes.readUInt32BE(index) : bytes.readUInt32LE(index);
      if (codePoint > 0x10ffff || isSurrogate(codePoint)) break;
      text.add(codePoint);
    }
    const left = end - index;
    return { text: text.build(), end: index, state: 0, malformed: left >= 4 ? 4 : last ? left : 0 };
  }

  function encode(text: string, start: number): Encoded {
    const end = wellFormedEnd(text, start);
    const bytes = Buffer.allocUnsafe(byteLength(text.slice(start, end)));
    for (let index = start, offset = 0; index < end; index += unitsAt(text, index)) {
      offset = bytes.writeUInt32LE(text.codePointAt(index)!, offset);
    }
    return { bytes: bigEndian ? bytes.swap32() : bytes, end, state: 0 };
  }

  return { name: `UTF-32${order}`, unicode: true, decode, encode, byteLength };
}

export const utf32le = thirtyTwoBit("LE");
export const utf32be = thirtyTwoBit("BE");
export const utf32: Codec = { ...utf32be, name: "UTF-32", byteOrders: [utf32be, utf32le] };
