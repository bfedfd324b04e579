// The letters for numbers of a fixed size, and their bytes. Sizes are those of a 64-bit Unix Perl on every platform.

import { byteAt, type Data } from "./data";

export type ByteOrder = "<" | ">";

export interface NumberType {
  readonly size: number;
  readonly float: boolean;
  readonly signed: boolean;
  readonly bigEndian: boolean;
}

/** An integer is a `bigint` only beyond the safe range. */
export type Numeric = number | bigint;

const LETTERS_BY_SIZE = { 1: "cC", 2: "sSnv", 4: "iIlLNVf", 8: "qQjJdF" };
const NATIVE_ORDER: ByteOrder = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? "<" : ">";
const LARGEST_FLOAT = 3.4028234663852886e38;
const scratch = new DataView(new ArrayBuffer(8));

/** The type that a letter names with its modifiers, if it is one of these. */
export function numberType(letter: string, bang: boolean, order = NATIVE_ORDER): NumberType | undefined {
  const size =
    bang && "lL".includes(letter) ? 8 : ([1, 2, 4, 8] as const).find((n) => LETTERS_BY_SIZE[n].includes(letter));
  if (size === undefined) return undefined;
  const portable = "nNvV".includes(letter);
  return {
    size,
    float: "fdF".includes(letter),
    signed: portable ? bang : "csilqj".includes(letter),
    bigEndian: portable ? "nN".includes(letter) : order === ">",
  };
}

export function narrow(integer: bigint): Numeric {
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
}

/** The caller has checked that `type.size` bytes are there. */
export function readNumber(data: Data, at: number, type: NumberType): Numeric {
  const { size, signed, bigEndian } = type;
  if (size === 4) {
    const word = readWord(data, at, bigEndian);
    return type.float ? floatFrom(word) : signed ? word : word >>> 0;
  }
  if (size === 8) return readLong(data, at, type);
  const first = byteAt(data, at);
  if (size === 1) return signed ? (first << 24) >> 24 : first;
  const second = byteAt(data, at + 1);
  const half = bigEndian ? (first << 8) | second : (second << 8) | first;
  return signed ? (half << 16) >> 16 : half;
}

/** 32 bits, signed. */
function readWord(data: Data, at: number, bigEndian: boolean): number {
  const a = byteAt(data, at);
  const b = byteAt(data, at + 1);
  const c = byteAt(data, at + 2);
  const d = byteAt(data, at + 3);
  return bigEndian ? (a << 24) | (b << 16) | (c << 8) | d : (d << 24) | (c << 16) | (b << 8) | a;
}

function floatFrom(word: number): number {
  scratch.setInt32(0, word);
  return scratch.getFloat32(0);
}

function readLong(data: Data, at: number, { float, signed, bigEndian }: NumberType): Numeric {
  const high = readWord(data, bigEndian ? at : at + 4, bigEndian);
  const low = readWord(data, bigEndian ? at + 4 : at, bigEndian);
  const rounded = (signed ? high : high >>> 0) * 2 ** 32 + (low >>> 0);
  if (!float && Number.isSafeInteger(rounded)) return rounded;
  scratch.setInt32(0, high);
  scratch.setInt32(4, low);
  return float ? scratch.getFloat64(0) : signed ? scratch.getBigInt64(0) : scratch.getBigUint64(0);
}

/** Gives `out` the bytes of a number. An integer that does not fit loses its high bits. */
export function writeNumber(out: { byte(byte: number): void }, value: Numeric, type: NumberType): void {
  const { size, bigEndian } = type;
  if (typeof value === "bigint") scratch.setBigUint64(0, value);
  else if (type.float) setFloat(value, size);
  else {
    scratch.setInt32(0, Math.floor(value / 2 ** 32));
    scratch.setInt32(4, value);
  }
  for (let index = 0; index < size; index++) out.byte(scratch.getUint8(bigEndian ? 8 - size + index : 7 - index));
}

/** Fills the last `size` bytes of the scratch. The engine's NaN has no fixed bits, so it gets those of Perl on x86. */
function setFloat(value: number, size: number): void {
  if (size === 8 && Number.isNaN(value)) scratch.setBigUint64(0, 0xfff8n << 48n);
  else if (size === 8) scratch.setFloat64(0, value);
  else if (Number.isNaN(value)) scratch.setUint32(4, 0xffc00000);
  else scratch.setFloat32(4, Math.abs(value) > LARGEST_FLOAT ? value * Infinity : value);
}
