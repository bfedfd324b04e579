// Encodings that Perl lacks and that iconv-lite converts by rule. It reports no errors and can lose a character that
// is split between calls, so it is only ever given whole, valid characters.

import { iconv } from "../../base/libraries";
import type { Codec } from "../codec";
import { searchFrom } from "./common";

const { decode, encode } = iconv();

const BAD = 0;

/** The length of the character at `start`, or `BAD`. It may be more than what is left, if what is there is valid. */
type Measure = (bytes: Buffer, start: number, end: number) => number;

/** The lowest and highest value of each byte of one kind of character. */
type Shape = readonly (readonly [number, number])[];

/** Reads a shape written as `"81-fe 30"`. */
function parseShape(ranges: string): Shape {
  return ranges.split(" ").map((range) => [parseInt(range.slice(0, 2), 16), parseInt(range.slice(-2), 16)]);
}

/** Measures ASCII, and else by the first shape that fits. */
function byShapes(written: string[]): Measure {
  const shapes = written.map(parseShape);
  return (bytes, start, end) => {
    if (bytes[start] < 0x80) return 1;
    const fits = (range: Shape[0], index: number): boolean =>
      start + index >= end || (bytes[start + index] >= range[0] && bytes[start + index] <= range[1]);
    return shapes.find((shape) => shape.every(fits))?.length ?? BAD;
  };
}

function delegated(name: string, measure: Measure, lacking: RegExp): Codec {
  return {
    name,
    decode(bytes, start, end, _state, last) {
      let index = start;
      let length = BAD;
      while (index < end) {
        length = measure(bytes, index, end);
        if (length === BAD || index + length > end) break;
        index += length;
      }
      const text = index > start ? decode(bytes.subarray(start, index), name, { stripBOM: false }) : "";
      const malformed = index === end ? 0 : length === BAD ? 1 : last ? end - index : 0;
      return { text, end: index, state: 0, malformed };
    },
    encode(text, start) {
      const end = searchFrom(text, start, lacking);
      return { bytes: end > start ? encode(text.slice(start, end), name) : Buffer.alloc(0), end, state: 0 };
    },
  };
}

const GB18030_SHAPES = [
  "81-fe 40-7e",
  "81-fe 80-fe",
  // The rest of the Basic Multilingual Plane, up to 84 31 A4 39.
  "81-83 30-39 81-fe 30-39",
  "84 30 81-fe 30-39",
  "84 31 81-a4 30-39",
  // The other planes, up to E3 32 9A 35.
  "90-e2 30-39 81-fe 30-39",
  "e3 30-31 81-fe 30-39",
  "e3 32 81-99 30-39",
  "e3 32 9a 30-35",
];

const CESU8_SHAPES = [
  "c2-df 80-bf",
  "e0 a0-bf 80-bf",
  "e1-ec 80-bf 80-bf",
  "ed 80-9f 80-bf",
  "ee-ef 80-bf 80-bf",
  "ed a0-af 80-bf ed b0-bf 80-bf",
];

// U+E5E5 gave up its code in GB 18030 to the ideographic space.
export const gb18030 = delegated("gb18030", byShapes(GB18030_SHAPES), /[\ud800-\udfff\ue5e5]/gu);

export const cesu8: Codec = {
  ...delegated("CESU-8", byShapes(CESU8_SHAPES), /[\ud800-\udfff]/gu),
  unicode: true,
};
