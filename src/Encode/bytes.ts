/**
 * String functions on the internal bytes: the UTF-8 of a flagged string, else one byte for each character.
 * Perl: `bytes`.
 *
 * @module
 */

import { isRef } from "../base/ref";
import { internalBytes, isFlagged, type Scalar, setInternalBytes } from "./scalar";

function integer(value: number, name: string): number {
  if (typeof value !== "number" || Number.isNaN(value)) throw new TypeError(`${name} must be a number`);
  return Math.trunc(value);
}

/**
 * The number of internal bytes, which is what `print` writes to a byte handle. Perl: `bytes::length`.
 *
 * @example
 * ```ts
 * import { bytes } from "perlio";
 *
 * bytes.length("é"); // 1
 * bytes.length("é€"); // 5
 * ```
 */
export function length(text: Scalar): number;
/** `undefined` gives `undefined`. */
export function length(text: Scalar | undefined | null): number | undefined;
export function length(text: Scalar | undefined | null): number | undefined {
  return text == null ? undefined : internalBytes(text, "text").length;
}

/** The byte with the low eight bits of `code`, as a string. Perl: `bytes::chr`. */
export function chr(code: number): string {
  return String.fromCharCode(integer(code, "code") & 0xff);
}

/** The first internal byte, or 0 if there is none. Perl: `bytes::ord`. */
export function ord(text: Scalar): number {
  return internalBytes(text, "text").charCodeAt(0) || 0;
}

/**
 * `count` internal bytes from `offset`, as a byte string; `undefined` if they lie wholly outside. A negative `offset`
 * counts from the end, and a negative `count` leaves that many off it. `replacement` takes their place in a `Ref`,
 * and then lying outside throws. Perl: `bytes::substr`.
 */
export function substr(text: Scalar, offset: number, count = Infinity, replacement?: Scalar): string | undefined {
  const all = internalBytes(text, "text");
  const [from, size] = [integer(offset, "offset"), integer(count, "count")];
  const first = from < 0 ? all.length + from : from;
  const last = size < 0 ? all.length + size : first + size;
  if (first > all.length || (first < 0 && last < 0)) {
    if (replacement === undefined) return undefined;
    throw new RangeError("substr outside of string");
  }
  const start = Math.max(first, 0);
  const end = Math.max(last, start);
  if (replacement !== undefined) {
    if (!isRef(text)) throw new TypeError("text must be a Ref to take a replacement");
    setInternalBytes(
      text,
      all.slice(0, start) + internalBytes(replacement, "replacement") + all.slice(end),
      isFlagged(text),
    );
  }
  return all.slice(start, end);
}

/** The byte offset of the first `part` at or after `position`, or -1. Perl: `bytes::index`. */
export function index(text: Scalar, part: Scalar, position = 0): number {
  return internalBytes(text, "text").indexOf(internalBytes(part, "part"), integer(position, "position"));
}

/** The byte offset of the last `part` at or before `position`, or -1. Perl: `bytes::rindex`. */
export function rindex(text: Scalar, part: Scalar, position = Infinity): number {
  const sought = internalBytes(part, "part");
  const latest = integer(position, "position");
  return latest < 0 && sought !== "" ? -1 : internalBytes(text, "text").lastIndexOf(sought, latest);
}
