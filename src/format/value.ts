// JavaScript values as the text that Perl would print.

import { lazily } from "../base/lazily";
import { byteString, isBytes } from "../base/strings";
import { wholeDigits } from "./digits";

/**
 * What `print`, `say`, `printf`, `sprintf` and formats accept: a Perl scalar, or a list.
 *
 * A number prints with 15 significant digits, a safe integer or a `bigint` whole. `true` prints `1`; `false`, `null`
 * and `undefined` print nothing. A `Uint8Array` stands for its bytes and an array for its elements. Any other object
 * is `String(value)`, or `Number(value)` where a number is wanted.
 *
 * @example
 * ```ts
 * import { sprintf, type Printable } from "perlio";
 *
 * const row: Printable = [0.1 + 0.2, true, [undefined, 2n ** 64n]];
 * console.log(sprintf("%s|%s|%s|%s", row)); // 0.3|1||18446744073709551616
 * ```
 * @group Types
 */
export type Printable =
  string | number | bigint | boolean | null | undefined | Uint8Array | readonly Printable[] | object;

const SIGNIFICANT_DIGITS = 15;

const decimal = lazily(() => require("./decimal") as typeof import("./decimal"));

function numberToText(value: number): string {
  if (Number.isSafeInteger(value)) return value < 0 ? `-${wholeDigits(-value)}` : wholeDigits(value);
  if (Number.isNaN(value)) return "NaN";
  const size = Math.abs(value);
  const text = size === Infinity ? "Inf" : decimal().generalNotation(size, SIGNIFICANT_DIGITS);
  return value < 0 ? `-${text}` : text;
}

export function toText(value: unknown): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return numberToText(value);
  if (value === true) return "1";
  if (value === false || value === undefined || value === null) return "";
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- an object decides how it prints
  return isBytes(value) ? byteString(value) : String(value);
}

const isList: (value: Printable) => value is readonly Printable[] = Array.isArray;

/** Replaces arrays, at any depth, by their elements. Returns `values` itself if it holds none. */
export function flatten(values: readonly Printable[]): readonly Printable[] {
  for (let index = 0; index < values.length; index++) {
    if (isList(values[index])) return flattenNested(values);
  }
  return values;
}

/** Keeps its own stack, so that depth cannot overflow the engine's. */
function flattenNested(values: readonly Printable[]): Printable[] {
  const flat: Printable[] = [];
  const path = [{ list: values, next: 0 }];
  const onPath = new Set([values]);
  while (path.length > 0) {
    const place = path[path.length - 1];
    if (place.next >= place.list.length) {
      onPath.delete(place.list);
      path.pop();
      continue;
    }
    const value = place.list[place.next++];
    if (!isList(value)) {
      flat.push(value);
      continue;
    }
    if (onPath.has(value)) throw new TypeError("Cannot print an array that contains itself");
    onPath.add(value);
    path.push({ list: value, next: 0 });
  }
  return flat;
}
