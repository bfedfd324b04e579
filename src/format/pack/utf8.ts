// Perl holds text as a lax UTF-8, which also has surrogates and numbers up to 2**63. Templates can see those bytes.

import { byteAt, type Data } from "./data";
import { narrow, type Numeric } from "./numbers";

const NOT_ASCII = /[^\0-\x7f]/;
const LAST_CODE_POINT = 0x10ffff;

/** The first code that needs 2 bytes, 3 bytes and so on. After 7 bytes comes a form with 13. */
const FIRST_CODES = [2 ** 7, 2 ** 11, 2 ** 16, 2 ** 21, 2 ** 26, 2 ** 31, 2 ** 36];

function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** The length that a first byte announces. */
export function sequenceLength(first: number): number {
  return first < 0xc0 ? 1 : first === 0xff ? 13 : Math.clz32(~first << 24);
}

function lengthFor(code: Numeric): number {
  return FIRST_CODES.findIndex((first) => code < first) + 1 || 13;
}

/** The bytes of one code, as a byte string. */
export function encodeCode(code: Numeric): string {
  const length = lengthFor(code);
  if (length === 1) return String.fromCharCode(Number(code));
  let tail = "";
  let rest = code;
  while (tail.length < length - 1) {
    tail = String.fromCharCode(0x80 | (typeof rest === "number" ? rest % 64 : Number(rest % 64n))) + tail;
    rest = typeof rest === "number" ? Math.floor(rest / 64) : rest / 64n;
  }
  return String.fromCharCode(((0xff00 >> Math.min(length, 8)) & 0xff) | Number(rest)) + tail;
}

/** The code of the sequence at `at`, unless it is malformed. */
export function decodeCode(data: Data, at: number): Numeric | undefined {
  const first = byteAt(data, at);
  if (first < 0xc0) return first < 0x80 ? first : undefined;
  const length = sequenceLength(first);
  if (sequenceEnd(data, at) < at + length) return undefined;
  let code: Numeric = first & (0x7f >> length);
  for (let index = at + 1; index < at + length; index++) {
    const bits = byteAt(data, index) & 0x3f;
    code = length > 7 ? BigInt(code) * 64n + BigInt(bits) : Number(code) * 64 + bits;
  }
  if (lengthFor(code) !== length || code >= 2 ** 63) return undefined;
  return typeof code === "bigint" ? narrow(code) : code;
}

/** Where the sequence at `at` ends, or breaks off. */
export function sequenceEnd(data: Data, at: number): number {
  const end = Math.min(at + sequenceLength(byteAt(data, at)), data.length);
  do at++;
  while (at < end && isContinuation(byteAt(data, at)));
  return at;
}

/** The UTF-8 of `text`, as a byte string. */
export function encodeText(text: string): string {
  if (!NOT_ASCII.test(text)) return text;
  if (text.isWellFormed()) return Buffer.from(text).toString("latin1");
  return text.replace(/[^\0-\x7f]/gu, (char) => encodeCode(char.codePointAt(0)!));
}

/** The text that a byte string holds as UTF-8. Throws if there is none, naming `operation`. */
export function decodeText(bytes: string, operation: string): string {
  if (!NOT_ASCII.test(bytes)) return bytes;
  const strict = Buffer.from(bytes, "latin1").toString();
  if (!strict.includes("\ufffd")) return strict;
  return bytes.replace(/[\x80-\xff][\x80-\xbf]*/g, (sequence) => {
    const code = sequence.length === sequenceLength(sequence.charCodeAt(0)) ? decodeCode(sequence, 0) : undefined;
    if (code === undefined) throw malformed(operation);
    if (code > LAST_CODE_POINT) throw beyondUnicode(code, operation);
    return String.fromCodePoint(Number(code));
  });
}

function malformed(operation: string): RangeError {
  return new RangeError(`Malformed UTF-8 string in ${operation}`);
}

function beyondUnicode(code: Numeric, operation: string): RangeError {
  return new RangeError(`A string cannot hold code point 0x${code.toString(16).toUpperCase()} in ${operation}`);
}

/** How many characters start from `start` up to `end`. */
export function countCharacters(data: Data, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at += sequenceLength(byteAt(data, at))) count++;
  return count;
}

/** The offset `count` characters after `at`. Past `end`, each counts as one byte. */
export function skipForward(data: Data, at: number, count: number, end: number): number {
  for (; count > 0 && at < end; count--) at += sequenceLength(byteAt(data, at));
  return at + count;
}

/** The offset `count` characters before `at`, which is negative if there are not so many. */
export function skipBack(data: Data, at: number, count: number): number {
  for (; count > 0 && at >= 0; count--) {
    do at--;
    while (at >= 0 && isContinuation(byteAt(data, at)));
  }
  return at;
}
