import type { Codec, Encoded } from "../codec";
import { translate } from "./builders";
import { CHUNK, searchFrom } from "./common";
import { forEachDecoding, forEachEncoding, substituteOf, type Table } from "./table";

/** A global pattern for every code unit but these. */
function anyBut(units: number[]): RegExp {
  return new RegExp(`[^${units.map((unit) => `\\u${unit.toString(16).padStart(4, "0")}`).join("")}]`, "g");
}

function decoderOf(table: Table): Codec["decode"] {
  const units = new Int32Array(256).fill(-1);
  forEachDecoding(table, (byte, unit) => (units[byte] = unit));
  const unlikeLatin1 = anyBut([...units.keys()].filter((byte) => units[byte] === byte));

  return (bytes, start, end) => {
    let text = "";
    let index = start;
    while (index < end && units[bytes[index]] >= 0) {
      const asLatin1 = bytes.toString("latin1", index, Math.min(index + CHUNK, end));
      const isSame = searchFrom(asLatin1, 0, unlikeLatin1) === asLatin1.length;
      const part = isSame ? asLatin1 : translate(bytes, index, end, units);
      text += part;
      index += part.length;
    }
    return { text, end: index, state: 0, malformed: index < end ? 1 : 0 };
  };
}

function encoderOf(table: Table): (text: string, start: number) => Encoded {
  const codes = new Uint8Array(0x10000);
  const mapped: number[] = [];
  forEachEncoding(table, (byte, unit) => {
    codes[unit] = byte;
    mapped.push(unit);
  });
  const lacking = anyBut(mapped);
  const unlikeLatin1 = anyBut(mapped.filter((unit) => codes[unit] === unit));

  return (text, start) => {
    const sameEnd = searchFrom(text, start, unlikeLatin1);
    const end = searchFrom(text, sameEnd, lacking);
    const bytes = Buffer.from(text.slice(start, end), "latin1");
    for (let index = sameEnd; index < end; index++) bytes[index - start] = codes[text.charCodeAt(index)];
    return { bytes, end, state: 0 };
  };
}

/**
 * The codec of a table in which each code is one byte and one code unit. Much text uses only the part that such a set
 * shares with Latin-1, which Node converts natively.
 */
export function singleByte(name: string, table: Table): Codec {
  let encoder: ReturnType<typeof encoderOf> | undefined;
  return {
    name,
    substitute: substituteOf(table),
    decode: decoderOf(table),
    encode: (text, start) => (encoder ??= encoderOf(table))(text, start),
    byteLength: (text) => text.length,
  };
}
