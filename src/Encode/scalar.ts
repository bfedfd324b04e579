// Perl's view of a string: characters, a UTF8 flag, and the internal bytes that follow from the two.

import { isRef, type Ref } from "../base/ref";
import { asBuffer, byteString, isBytes, isWide } from "../base/strings";
import { laxUtf8 } from "./codecs/utf8";

/**
 * A string, bytes, or a `Ref` to a string.
 *
 * @inline
 */
export type Scalar = string | Uint8Array | Ref;

/** Refs whose flag was forced on over bytes that are not UTF-8, with those bytes. */
const malformed = new WeakMap<Ref, string>();

/** The characters of an argument, which `name` names in the error for a wrong type. */
export function textOf(scalar: Scalar, name: string): string {
  const value: unknown = isRef(scalar) ? scalar.value : scalar;
  if (typeof value === "string") return value;
  if (typeof value === "number" || typeof value === "bigint") return String(value);
  if (isBytes(value)) return byteString(value);
  throw new TypeError(`${name} must be a string, a Uint8Array or a Ref`);
}

/** The bytes that an argument stands for. */
export function bytesOf(scalar: Scalar): Buffer {
  if (isBytes(scalar)) return asBuffer(scalar);
  const text = textOf(scalar, "bytes");
  if (isWide(text)) throw new RangeError("Wide character: bytes has a character above 0xFF, so it is text already");
  return Buffer.from(text, "latin1");
}

export function isFlagged(scalar: Scalar | undefined | null): boolean {
  if (isRef(scalar)) return scalar.utf8 === true || isWide(scalar.value);
  return typeof scalar === "string" && isWide(scalar);
}

export function isMalformed(scalar: Scalar): boolean {
  return isRef(scalar) && scalar.utf8 === true && malformed.get(scalar) === scalar.value;
}

export function assign(ref: Ref, value: string, flagged: boolean): void {
  malformed.delete(ref);
  ref.value = value;
  ref.utf8 = flagged;
}

/** Lax UTF-8, as a byte string. */
export function toUtf8(text: string): string {
  return laxUtf8.encode(text, 0, 0).bytes.toString("latin1");
}

/** The text that a byte string holds as lax UTF-8, if it does. */
export function fromUtf8(bytes: string): string | undefined {
  const { text, end } = laxUtf8.decode(Buffer.from(bytes, "latin1"), 0, bytes.length, 0, true);
  return end === bytes.length ? text : undefined;
}

/** The bytes that Perl would hold, as a byte string. */
export function internalBytes(scalar: Scalar, name: string): string {
  const text = textOf(scalar, name);
  return isFlagged(scalar) && !isMalformed(scalar) ? toUtf8(text) : text;
}

/** Sets the bytes that Perl would hold. Like Perl, it takes on trust that flagged bytes are UTF-8. */
export function setInternalBytes(ref: Ref, bytes: string, flagged: boolean): void {
  const text = flagged ? fromUtf8(bytes) : bytes;
  assign(ref, text ?? bytes, flagged);
  if (text === undefined) malformed.set(ref, bytes);
}

/** Sets the flag and leaves the internal bytes as they are. Returns the previous flag. */
export function forceFlag(ref: Ref, flagged: boolean): boolean {
  if (!isRef(ref))
    throw new TypeError("ref must be a Ref, such as { value: text }: a string cannot be changed in place");
  const previous = isFlagged(ref);
  setInternalBytes(ref, internalBytes(ref, "ref"), flagged);
  return previous;
}
