// What `unpack` reads: a byte string or a byte array, neither of which is copied.

import { asBuffer } from "../../sys/strings";

export type Data = string | Uint8Array;

export function byteAt(data: Data, index: number): number {
  return typeof data === "string" ? data.charCodeAt(index) : data[index];
}

/** The bytes from `start` up to `end`, as a byte string. */
export function sliceOf(data: Data, start: number, end: number): string {
  return typeof data === "string" ? data.slice(start, end) : asBuffer(data).toString("latin1", start, end);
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
