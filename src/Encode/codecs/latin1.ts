import { isAscii } from "node:buffer";
import { allocate } from "../../base/spare";
import type { Codec, Encoded } from "../codec";
import { CHUNK, searchFrom } from "./common";

const BEYOND_LATIN1 = /[^\0-\xff]/g;
const BEYOND_ASCII = /[^\0-\x7f]/g;

function encodeUpTo(lacking: RegExp, text: string, start: number): Encoded {
  const end = searchFrom(text, start, lacking);
  const room = allocate(end - start);
  return { bytes: room.subarray(0, room.write(text.slice(start, end), "latin1")), end, state: 0 };
}

function asciiEnd(bytes: Buffer, start: number, end: number): number {
  let index = start;
  while (index < end && bytes[index] < 0x80) {
    const limit = Math.min(index + CHUNK, end);
    if (isAscii(bytes.subarray(index, limit))) index = limit;
    else while (bytes[index] < 0x80) index++;
  }
  return index;
}

/** One character for each byte. */
export const latin1: Codec = {
  name: "iso-8859-1",
  decode: (bytes, start, end) => ({ text: bytes.toString("latin1", start, end), end, state: 0, malformed: 0 }),
  encode: (text, start) => encodeUpTo(BEYOND_LATIN1, text, start),
  byteLength: (text) => text.length,
};

export const ascii: Codec = {
  name: "ascii",
  decode(bytes, start, end) {
    const stop = asciiEnd(bytes, start, end);
    return { text: bytes.toString("latin1", start, stop), end: stop, state: 0, malformed: stop < end ? 1 : 0 };
  },
  encode: (text, start) => encodeUpTo(BEYOND_ASCII, text, start),
  byteLength: (text) => text.length,
};
