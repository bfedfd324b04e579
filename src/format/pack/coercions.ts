// Values as what a letter needs.

import { isWide } from "../../base/strings";
import { toInteger } from "../numeric";
import { toText } from "../value";
import type { Numeric } from "./numbers";

/** Refuses infinity and NaN. Digits that overflow, as in "1e400", are only clamped to 64 bits. */
export function integerFor(letter: string, value: unknown): Numeric {
  const integer = toInteger(value);
  if (typeof integer === "bigint" || Number.isFinite(integer)) return integer;
  throw new RangeError(`Cannot pack ${toText(integer)} with '${letter}'`);
}

/** The low eight bits of each character. */
export function lowBytes(text: string): string {
  return isWide(text) ? text.replace(/[^\0-\xff]/gu, (char) => String.fromCharCode(char.codePointAt(0)! & 0xff)) : text;
}

/** The same 64 bits, read with a sign. */
export function signed(integer: Numeric): number {
  return typeof integer === "number" ? integer : Number(BigInt.asIntN(64, integer));
}

/** The same 64 bits, read without a sign. */
export function unsigned(integer: Numeric): Numeric {
  return integer < 0 ? BigInt.asUintN(64, BigInt(integer)) : integer;
}
