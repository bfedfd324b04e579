// The two encodings that only the WHATWG Encoding Standard has.
import type { Codec } from "../codec";
import { singleByte } from "./singleByte";

const from = (first: number): string => String.fromCharCode(...Array.from({ length: 128 }, (_, n) => first + n));

export const userDefined = singleByte("x-user-defined", { runs: { 0: from(0), 80: from(0xf780) } });

/** Stands for an encoding that is known and not supported, such as ISO-2022-CN: nothing maps. */
export const replacement: Codec = {
  name: "replacement",
  decode: (_bytes, start, end) => ({ text: "", end: start, state: 0, malformed: Math.min(1, end - start) }),
  encode: (_text, start) => ({ bytes: Buffer.alloc(0), end: start, state: 0 }),
};
