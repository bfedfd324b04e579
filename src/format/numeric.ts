// JavaScript values as the numbers that Perl would read from them.

import { isBytes } from "../base/strings";
import { toText } from "./value";

const INFINITY = String.raw`(?:1\.?#)?inf`;
const NOT_A_NUMBER = String.raw`(?:1\.?#)?[qs]?nan|1\.?#ind`;
const DECIMAL = String.raw`(?!0[xb])(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const LEADING_NUMBER = new RegExp(String.raw`^[\t-\r ]*([+-]?)(?:(${INFINITY})|(${NOT_A_NUMBER})|(${DECIMAL}))`, "i");
const SPELT_NON_FINITE = new RegExp(`^[+-]?(?:${INFINITY}|${NOT_A_NUMBER})`, "i");
const PLAIN_DECIMAL = /^[\t-\r ]*([+-]?\d+)(?:\.\d*)?[\t-\r ]*$/;

const LOWEST_INTEGER = -(2n ** 63n);
const HIGHEST_INTEGER = 2n ** 64n - 1n;

/** The number that `text` starts with, else 0. */
function parseNumber(text: string): number {
  const match = LEADING_NUMBER.exec(text);
  if (!match) return 0;
  const [, sign, infinity, notANumber, decimal] = match;
  const size = infinity ? Infinity : notANumber ? NaN : Number(decimal);
  return sign === "-" ? -size : size;
}

function isText(value: unknown): boolean {
  return typeof value === "string" || isBytes(value);
}

export function toNumber(value: unknown): number {
  if (typeof value === "number") return value;
  return isText(value) ? parseNumber(toText(value)) : Number(value ?? 0);
}

/**
 * Cuts off the fraction, and clamps to what 64 bits hold, signed or not.
 * The result is a `number` if it is a safe integer, an infinity or NaN.
 */
export function toInteger(value: unknown): number | bigint {
  const rounded = Math.trunc(toNumber(value));
  if (Number.isSafeInteger(rounded)) return rounded;
  if (typeof value === "bigint") return clamp(value);
  if (isText(value)) return parseLargeInteger(toText(value), rounded);
  return Number.isFinite(rounded) ? clamp(rounded) : rounded;
}

/** A plain decimal keeps the digits that `rounded` lost. Only a string that starts by saying so is infinite or NaN. */
function parseLargeInteger(text: string, rounded: number): number | bigint {
  if (SPELT_NON_FINITE.test(text)) return rounded;
  const digits = Math.abs(rounded) <= HIGHEST_INTEGER + 1n ? PLAIN_DECIMAL.exec(text)?.[1] : undefined;
  return clamp(digits ? BigInt(digits) : rounded || 0);
}

function clamp(value: number | bigint): bigint {
  return value < LOWEST_INTEGER ? LOWEST_INTEGER : value > HIGHEST_INTEGER ? HIGHEST_INTEGER : BigInt(value);
}
