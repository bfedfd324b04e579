import { Bit } from "./check";
import { decodeAll } from "./convert";
import { type Encoding, requireEncoding } from "./Encoding";
import { findCodec } from "./registry";
import { bytesOf, isFlagged, type Scalar } from "./scalar";

const ESC = 0x1b;
const NONE = "No appropriate encodings found!";

/** UTF-32's come first, as one of them starts with one of UTF-16's. */
const MARKS = [
  ["efbbbf", "utf8"],
  ["0000feff", "UTF-32"],
  ["fffe0000", "UTF-32"],
  ["feff", "UTF-16"],
  ["fffe", "UTF-16"],
];

function fits(name: string, bytes: Buffer): boolean {
  const codec = findCodec(name);
  return codec !== undefined && decodeAll(codec, bytes, Bit.stop).end === bytes.length;
}

/** How many more of the units of `width` bytes have a zero first half than a zero second half. */
function leaningToBigEndian(bytes: Buffer, width: number): number {
  const isZero = (start: number): number => Number(bytes.readUIntBE(start, width / 2) === 0);
  let leaning = 0;
  for (let start = 0; start + width <= bytes.length; start += width)
    leaning += isZero(start) - isZero(start + width / 2);
  return leaning;
}

/** Text has zero bytes only as UTF-16 or UTF-32, and they lie at the high end of its units. */
function byZeroBytes(bytes: Buffer): Encoding | string {
  for (const bits of bytes.includes("\0\0") ? [32, 16] : [16]) {
    const [big, little] = [`UTF-${bits}BE`, `UTF-${bits}LE`];
    const leaning = leaningToBigEndian(bytes, bits / 8);
    const likely = leaning > 0 ? [big] : leaning < 0 ? [little] : [big, little];
    const fitting = likely.filter((name) => fits(name, bytes));
    if (fitting.length > 0) return onlyOne(fitting);
  }
  return NONE;
}

function onlyOne(names: string[]): Encoding | string {
  if (names.length === 1) return requireEncoding(names[0]);
  return names.length === 0 ? NONE : `Encodings too ambiguous: ${names.join(" or ")}`;
}

/** The one encoding that fits, or a message that says why there is none. */
export function guess(source: Scalar | undefined, suspects: string[]): Encoding | string {
  const names = new Set(["ascii", "utf8", ...suspects.map((suspect) => requireEncoding(suspect).name())]);
  if (isFlagged(source)) return requireEncoding("utf8");
  const bytes = bytesOf(source ?? "");
  if (bytes.length === 0) return "Empty string, empty guess";

  const marked = MARKS.find(([mark]) => bytes.toString("hex", 0, 4).startsWith(mark));
  if (marked) return requireEncoding(marked[1]);
  if (bytes.includes(0)) return byZeroBytes(bytes);

  // Seven-bit text fits nearly any encoding, so escapes are taken as the sign of one that shifts.
  const hasEscapes = bytes.includes(ESC);
  const fitting = [...names].filter((name) => (!hasEscapes || findCodec(name)?.finish) && fits(name, bytes));
  return onlyOne(fitting.includes("ascii") ? ["ascii"] : fitting);
}
