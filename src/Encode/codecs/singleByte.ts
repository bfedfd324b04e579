import type { Codec, Decoded, Encoded } from "../codec";
import { translate } from "./builders";
import { Charset } from "./Charset";
import { CHUNK, searchFrom } from "./common";
import { forEachDecoding, type Table } from "./table";

/** A global pattern for the characters that `same` does not list. */
function anyBut(same: number[]): RegExp {
  return new RegExp(`[^${same.map((byte) => `\\x${byte.toString(16).padStart(2, "0")}`).join("")}]`, "g");
}

/**
 * The codec of a table in which each code is one byte and one code unit. Much text uses only the part that such a set
 * shares with Latin-1, which Node converts natively.
 */
export function singleByte(name: string, table: Table): Codec {
  const charset = new Charset(name, table);
  const units = new Int32Array(256).fill(-1);
  forEachDecoding(table, (byte, unit) => (units[byte] = unit));
  const allBytes = [...units.keys()];
  const decodesUnlikeLatin1 = anyBut(allBytes.filter((byte) => units[byte] === byte));
  let encodesUnlikeLatin1: RegExp | undefined;

  function decode(bytes: Buffer, start: number, end: number): Decoded {
    let text = "";
    let index = start;
    while (index < end && units[bytes[index]] >= 0) {
      const asLatin1 = bytes.toString("latin1", index, Math.min(index + CHUNK, end));
      const isSame = searchFrom(asLatin1, 0, decodesUnlikeLatin1) === asLatin1.length;
      const part = isSame ? asLatin1 : translate(bytes, index, end, units);
      text += part;
      index += part.length;
    }
    return { text, end: index, state: 0, malformed: index < end ? 1 : 0 };
  }

  function encode(text: string, start: number): Encoded {
    encodesUnlikeLatin1 ??= anyBut(allBytes.filter((byte) => charset.codeOf(byte) === byte));
    if (searchFrom(text, start, encodesUnlikeLatin1) < text.length) return charset.encode(text, start);
    return { bytes: Buffer.from(text.slice(start), "latin1"), end: text.length, state: 0 };
  }

  return { name, substitute: charset.substitute, decode, encode, byteLength: (text) => text.length };
}
