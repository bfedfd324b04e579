// Byte strings and code points, for every room.

const WIDE = /[^\0-\xff]/;
const SURROGATE = /[\ud800-\udfff]/;

/** Whether `text` has a character above 0xFF, and so cannot stand for bytes. */
export function isWide(text: string): boolean {
  return text.length === 1 ? text.charCodeAt(0) > 0xff : WIDE.test(text);
}

/** Unlike `instanceof`, also true of arrays from another realm. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === "Uint8Array";
}

/** A Buffer over the same memory. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** One character for each byte. */
export function byteString(bytes: Uint8Array): string {
  return asBuffer(bytes).toString("latin1");
}

export function isHighSurrogate(unit: number): boolean {
  return (unit & 0xfc00) === 0xd800;
}

/** The length, 1 or 2, of the code point at `index`. */
export function unitsAt(text: string, index: number): number {
  return (text.codePointAt(index) ?? 0) > 0xffff ? 2 : 1;
}

export function hasSurrogate(text: string): boolean {
  return SURROGATE.test(text);
}

export function countCodePoints(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let index = 0; index < text.length; index += unitsAt(text, index)) count++;
  return count;
}

/** The index that lies `count` code points after `start`, at most the length of the text. */
export function skipCodePoints(text: string, start: number, count: number): number {
  const end = Math.min(start + count, text.length);
  if (!SURROGATE.test(text.slice(start, end))) return end;
  let index = start;
  for (; count > 0 && index < text.length; count--) index += unitsAt(text, index);
  return index;
}
