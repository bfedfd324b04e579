// The decimal digits of a finite, non-negative double, rounded from its exact value with ties to even.
// JavaScript's own toFixed and toPrecision round ties up, stop at 100 digits, and are slow.

import { wholeDigits } from "./digits";

/** Every power of ten that a double holds exactly. */
export const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** Below this, a double can hold every multiple of one half. */
const HALVES_ARE_EXACT = 2 ** 52;

/** No double has a non-zero digit further behind the point. */
const LAST_DECIMAL_PLACE = 1074;

/** `value` is `mantissa × 2 ** exponent`. */
export function binaryParts(value: number): { mantissa: bigint; exponent: number } {
  const [bits] = new BigUint64Array(Float64Array.of(value).buffer);
  const fraction = BigInt.asUintN(52, bits);
  const biased = Number(bits >> 52n);
  if (biased === 0) return { mantissa: fraction, exponent: -1074 };
  return { mantissa: fraction | (1n << 52n), exponent: biased - 1075 };
}

function upperHalf(value: number): number {
  const spread = value * (2 ** 27 + 1);
  return spread - (spread - value);
}

/** What the floating-point `a * b` lacks of the true product, exactly (Dekker's method). */
function productError(a: number, b: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * The integer nearest to `value × 10 ** places`, or -1 if doubles cannot find it.
 * Rounding a product never carries it across a half, so only one that lands on a half needs a second look.
 */
function scaleQuickly(value: number, places: number): number {
  if (places < 0 || places >= POWERS_OF_TEN.length) return -1;
  const product = value * POWERS_OF_TEN[places];
  if (product >= HALVES_ARE_EXACT) return -1;
  const below = Math.floor(product);
  const excess = product - below;
  if (excess !== 0.5) return excess < 0.5 ? below : below + 1;
  const error = productError(value, POWERS_OF_TEN[places]);
  return error > 0 || (error === 0 && below % 2 === 1) ? below + 1 : below;
}

function scaleExactly(value: number, places: number): bigint {
  const { mantissa, exponent } = binaryParts(value);
  const numerator = (mantissa << BigInt(Math.max(exponent, 0))) * 10n ** BigInt(Math.max(places, 0));
  const denominator = (1n << BigInt(Math.max(-exponent, 0))) * 10n ** BigInt(Math.max(-places, 0));
  const below = numerator / denominator;
  const pastHalf = 2n * (numerator % denominator) - denominator;
  return pastHalf > 0n || (pastHalf === 0n && below % 2n === 1n) ? below + 1n : below;
}

/** The digits of `value` down to the given decimal place, without a point. */
function digitsTo(value: number, places: number): string {
  const scaled = scaleQuickly(value, places);
  if (scaled >= 0) return wholeDigits(scaled);
  const computed = Math.min(places, LAST_DECIMAL_PLACE);
  return `${scaleExactly(value, computed)}${"0".repeat(places - computed)}`;
}

function significantDigits(value: number, count: number): { digits: string; exponent: number } {
  if (value === 0) return { digits: "0".repeat(count), exponent: 0 };
  // The guess errs low, which shows as one digit too many. So does rounding up to a power of ten.
  for (let exponent = Math.floor(Math.log10(value) - 1e-12); ; exponent++) {
    const digits = digitsTo(value, count - 1 - exponent);
    if (digits.length === count) return { digits, exponent };
  }
}

function withPoint(digits: string, places: number): string {
  if (places <= 0) return digits + "0".repeat(-places);
  if (digits.length <= places) return `0.${digits.padStart(places, "0")}`;
  return `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

function withExponent(digits: string, exponent: number): string {
  const size = Math.abs(exponent);
  return `${withPoint(digits, digits.length - 1)}e${exponent < 0 ? "-" : "+"}${size < 10 ? "0" : ""}${size}`;
}

function dropTrailingZeros(digits: string): string {
  let end = digits.length;
  while (end > 1 && digits[end - 1] === "0") end--;
  return digits.slice(0, end);
}

/** `%f` */
export function fixedNotation(value: number, places: number): string {
  return withPoint(digitsTo(value, places), places);
}

/** `%e` */
export function exponentNotation(value: number, places: number): string {
  const { digits, exponent } = significantDigits(value, places + 1);
  return withExponent(digits, exponent);
}

/** `%g`, with at least one significant digit. */
export function generalNotation(value: number, significant: number, keepZeros = false): string {
  const { digits, exponent } = significantDigits(value, significant);
  const shown = keepZeros ? digits : dropTrailingZeros(digits);
  if (exponent < -4 || exponent >= significant) return withExponent(shown, exponent);
  return withPoint(shown, shown.length - 1 - exponent);
}
