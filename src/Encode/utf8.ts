/**
 * Lax UTF-8 and the UTF8 flag. Perl: `utf8`. A plain string counts as flagged exactly when it has a character above
 * 0xFF; a `Ref` carries the flag as `ref.utf8`.
 *
 * @module
 */

import { isRef, type Ref } from "../base/ref";
import { isWide } from "../base/strings";
import { assign, fromUtf8, internalBytes, isFlagged, isMalformed, type Scalar, textOf, toUtf8 } from "./scalar";

function asUtf8(scalar: Scalar): string {
  return isFlagged(scalar) ? internalBytes(scalar, "text") : toUtf8(textOf(scalar, "text"));
}

/**
 * Returns the UTF-8 bytes of the text, as a byte string. Never fails. Perl: `utf8::encode`.
 *
 * @example
 * ```ts
 * import { utf8 } from "perlio";
 *
 * utf8.encode("é"); // "\xc3\xa9"
 * ```
 */
export function encode(text: string): string;
/** Changes a `Ref` to its UTF-8 bytes, and turns its flag off. */
export function encode(text: Ref): void;
export function encode(text: string | Ref): string | void {
  return isRef(text) ? assign(text, asUtf8(text), false) : asUtf8(text);
}

/**
 * Returns the text that the bytes hold as UTF-8, or `undefined` if they are malformed. Perl: `utf8::decode`.
 *
 * @example
 * ```ts
 * import { utf8 } from "perlio";
 *
 * utf8.decode("\xc3\xa9"); // "é"
 * utf8.decode("\xe9"); // undefined
 * ```
 */
export function decode(bytes: string | Uint8Array): string | undefined;
/** Changes a `Ref` to the text, flagged unless it is all ASCII. Returns `false`, and keeps the value, if malformed. */
export function decode(bytes: Ref): boolean;
export function decode(bytes: Scalar): string | undefined | boolean {
  const source = textOf(bytes, "bytes");
  const text = isWide(source) ? undefined : fromUtf8(source);
  if (!isRef(bytes)) return text;
  assign(bytes, text ?? source, text === undefined ? isWide(source) : text !== source);
  return text !== undefined;
}

/** Turns on the flag of a `Ref` and keeps its characters. Returns their length in UTF-8. Perl: `utf8::upgrade`. */
export function upgrade(text: string | Ref): number {
  const { length } = asUtf8(text);
  if (isRef(text) && !isMalformed(text)) assign(text, text.value, true);
  return length;
}

/**
 * Turns off the flag of a `Ref` and keeps its characters. Returns `true`. If a character is above 0xFF it throws, or
 * with `failOk` returns `false`. Perl: `utf8::downgrade`.
 */
export function downgrade(text: string | Ref, failOk = false): boolean {
  if (isWide(textOf(text, "text")) || isMalformed(text)) {
    if (failOk) return false;
    throw new RangeError("Wide character in utf8.downgrade");
  }
  if (isRef(text)) assign(text, text.value, false);
  return true;
}

/** Whether the UTF8 flag is on. Perl: `utf8::is_utf8`. */
export function is_utf8(text: Scalar | undefined | null): boolean {
  return isFlagged(text);
}

/** `false` only for a `Ref` whose flag was forced on over bytes that are not UTF-8. Perl: `utf8::valid`. */
export function valid(text: Scalar): boolean {
  return !isMalformed(text);
}

/** Returns the code point as it is, since JavaScript strings are Unicode. Perl: `utf8::native_to_unicode`. */
export function native_to_unicode(codePoint: number): number {
  return codePoint;
}

/** Returns the code point as it is, since JavaScript strings are Unicode. Perl: `utf8::unicode_to_native`. */
export function unicode_to_native(codePoint: number): number {
  return codePoint;
}
