// The numbers that options take.
import type { ValueType } from "./spec";

export type NumberType = Exclude<ValueType, "s">;

const INTEGER = String.raw`[-+]?_*\d[\d_]*`;
const SYNTAX: Readonly<Record<NumberType, RegExp>> = {
  i: new RegExp(`^${INTEGER}`),
  o: /^(?:[-+]?_*[1-9][\d_]*|0x_*[\da-f][\da-f_]*|0b_*[01][01_]*|0[0-7_]*)/i,
  f: /^[-+]?(?=\.?\d)[\d_]*(?:\.[\d_]+)?(?:e[-+]?[\d_]+)?/i,
};

/** What a warning says was expected. */
export const EXPECTED: Readonly<Record<NumberType, string>> = { i: "number", o: "extended number", f: "real number" };

/** Reads the number that `text` starts with, if any, and returns it with the text after it. */
export function readNumber(type: NumberType, text: string): { value: number; rest: string } | undefined {
  const written = SYNTAX[type].exec(text)?.[0];
  if (written === undefined) return undefined;
  const digits = written.replaceAll("_", "");
  const rest = text.slice(written.length);
  if (type !== "o") return { value: parseFloat(digits), rest };
  return { value: /^0\d/.test(digits) ? parseInt(digits, 8) : Number(digits), rest };
}

export function isNumber(type: NumberType, text: string): boolean {
  return readNumber(type, text)?.rest === "";
}
