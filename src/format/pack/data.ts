// What `unpack` reads: a byte string or a byte array, neither of which is copied.

import { asBuffer } from "../../base/strings";

export type Data = string | Uint8Array;

/** Up to this many bytes, a loop is quicker than a call into Node. */
export const SHORT = 32;
/** An argument list of each short length, to be filled and used again. */
const CODE_LISTS = Array.from({ length: SHORT + 1 }, (_, length) => Array.from({ length }, () => 0));

export function byteAt(data: Data, index: number): number {
  return typeof data === "string" ? data.charCodeAt(index) : data[index];
}

/** The bytes from `start` up to `end`, as a byte string. */
export function sliceOf(data: Data, start: number, end: number): string {
  return typeof data === "string" ? data.slice(start, end) : bytesAsString(data, start, end);
}

function bytesAsString(bytes: Uint8Array, start: number, end: number): string {
  if (end - start > SHORT) return asBuffer(bytes).toString("latin1", start, end);
  const codes = CODE_LISTS[end - start];
  for (let index = 0; index < codes.length; index++) codes[index] = bytes[start + index];
  return String.fromCharCode.apply(null, codes);
}

/** Where an `A` field's text ends: before its trailing ASCII white space and NULs. */
export function endBeforePadding(data: Data, start: number, end: number): number {
  for (; end > start; end--) {
    const byte = byteAt(data, end - 1);
    if (byte !== 0x20 && byte !== 0 && (byte < 0x09 || byte > 0x0d)) break;
  }
  return end;
}

/** Where a `Z` field's text ends: at its first NUL. */
export function endAtNul(data: Data, start: number, end: number): number {
  while (start < end && byteAt(data, start) !== 0) start++;
  return start;
}
