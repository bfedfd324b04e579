import { lazily } from "../../base/lazily";
import type { Codec, Encoded } from "../codec";
import { translateBytes, translateText } from "./builders";
import { CHUNK, searchFrom } from "./common";
import { forEachDecoding, forEachEncoding, substituteOf, type Table } from "./table";

/** A global pattern for every character but those below 0x100 that `table` maps to their own value. */
function unlikeLatin1In(table: ArrayLike<number>): RegExp {
  const units = [...Array(256).keys()].filter((unit) => table[unit] === unit);
  return new RegExp(`[^${units.map((unit) => `\\u${unit.toString(16).padStart(4, "0")}`).join("")}]`, "g");
}

function decoderOf(table: Table): Codec["decode"] {
  const units = new Int32Array(256).fill(-1);
  forEachDecoding(table, (byte, unit) => {
    units[byte] = unit;
  });
  const unlikeLatin1 = unlikeLatin1In(units);

  return (bytes, start, end) => {
    let text = "";
    let index = start;
    while (index < end && units[bytes[index]] >= 0) {
      const asLatin1 = bytes.toString("latin1", index, Math.min(index + CHUNK, end));
      const isSame = searchFrom(asLatin1, 0, unlikeLatin1) === asLatin1.length;
      const part = isSame ? asLatin1 : translateBytes(bytes, index, end, units);
      text += part;
      index += part.length;
    }
    return { text, end: index, state: 0, malformed: index < end ? 1 : 0 };
  };
}

function encoderOf(table: Table): (text: string, start: number) => Encoded {
  const codes = new Int16Array(0x10000).fill(-1);
  forEachEncoding(table, (byte, unit) => {
    codes[unit] = byte;
  });
  const unlikeLatin1 = unlikeLatin1In(codes);

  return (text, start) => {
    let end = searchFrom(text, start, unlikeLatin1);
    const parts: Buffer[] = [Buffer.from(text.slice(start, end), "latin1")];
    while (end < text.length && codes[text.charCodeAt(end)] >= 0) {
      const part = translateText(text, end, codes);
      parts.push(part);
      end += part.length;
    }
    return { bytes: parts.length === 1 ? parts[0] : Buffer.concat(parts), end, state: 0 };
  };
}

/**
 * The codec of a table in which each code is one byte and one code unit. Much text uses only the part that such a set
 * shares with Latin-1, which Node converts natively.
 */
export function singleByte(name: string, table: Table): Codec {
  const encoder = lazily(() => encoderOf(table));
  return {
    name,
    substitute: substituteOf(table),
    decode: decoderOf(table),
    encode: (text, start) => encoder()(text, start),
    byteLength: (text) => text.length,
  };
}
