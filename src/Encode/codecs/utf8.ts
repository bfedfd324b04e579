import { isAscii, isUtf8, transcode } from "node:buffer";
import { allocate } from "../../base/spare";
import type { Codec, Decoded, Encoded } from "../codec";
import { CHUNK, wellFormedEnd } from "./common";

/** Before Node 24, going through UTF-16 bytes is three times as fast as `toString`. A Node without ICU cannot. */
const TRANSCODING_IS_FASTER = parseInt(process.versions.node) < 24 && typeof transcode === "function";

/** Each `transcode` allocates, which takes as long as decoding two kilobytes. */
const batch = TRANSCODING_IS_FASTER ? 32768 : undefined;

/** Below this many bytes, a native call costs more than it saves. */
const SHORT = 32;
/** Below this many bytes, the allocation in `transcode` costs more than it saves. */
const SHORTEST_TRANSCODED = 512;

function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** The length that a first byte announces. Perl's own extension of UTF-8 goes up to 13. */
function announcedLength(first: number): number {
  if (first < 0xc0) return 1;
  return first === 0xff ? 13 : Math.clz32(~first << 24);
}

/** How much of the announced sequence is there. Perl reports that much as one bad sequence. */
function presentLength(bytes: Buffer, start: number, end: number): number {
  const limit = Math.min(start + announcedLength(bytes[start]), end);
  let index = start + 1;
  while (index < limit && isContinuation(bytes[index])) index++;
  return index - start;
}

/** The length of the valid character at `start`, or 0. */
function characterLength(bytes: Buffer, start: number, end: number): number {
  const first = bytes[start];
  if (first < 0x80) return 1;
  if (first < 0xc2 || first > 0xf4) return 0;
  const length = announcedLength(first);
  if (presentLength(bytes, start, end) < length) return 0;
  const lowest = first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80;
  const highest = first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf;
  return bytes[start + 1] >= lowest && bytes[start + 1] <= highest ? length : 0;
}

/** `end`, or the start of the character that it cuts. */
function boundaryBefore(bytes: Buffer, start: number, end: number): number {
  let first = end - 1;
  while (first > start && first > end - 3 && isContinuation(bytes[first])) first--;
  return first + announcedLength(bytes[first]) > end ? first : end;
}

function validEnd(bytes: Buffer, start: number, end: number): number {
  let index = start;
  while (end - index >= SHORT && characterLength(bytes, index, end) > 0) {
    // Each stretch is as long as all before it, so that one which fails wastes no more than they took.
    const limit = boundaryBefore(bytes, index, Math.min(index + Math.max(CHUNK, index - start), end));
    if (!isUtf8(bytes.subarray(index, limit))) break;
    index = limit;
  }
  for (let length = 1; length > 0 && index < end; index += length) length = characterLength(bytes, index, end);
  return index;
}

function validText(bytes: Buffer, start: number, end: number): string {
  if (end - start < SHORTEST_TRANSCODED || !TRANSCODING_IS_FASTER) return bytes.toString("utf8", start, end);
  const valid = bytes.subarray(start, end);
  return isAscii(valid) ? valid.toString("latin1") : transcode(valid, "utf8", "utf16le").toString("utf16le");
}

function decodeStrictly(bytes: Buffer, start: number, end: number, _state: number, last: boolean): Decoded {
  if (end - start >= SHORT && end - start <= CHUNK && bytes[start] < 0x80 && isAscii(bytes.subarray(start, end))) {
    return { text: bytes.toString("latin1", start, end), end, state: 0, malformed: 0 };
  }
  const stop = validEnd(bytes, start, end);
  const present = stop < end ? presentLength(bytes, stop, end) : 0;
  const mayGoOn = !last && stop < end && stop + present === end && present < announcedLength(bytes[stop]);
  return { text: validText(bytes, start, stop), end: stop, state: 0, malformed: mayGoOn ? 0 : present };
}

/** How many of the three bytes of a low surrogate are at `start`. */
function lowSurrogateLength(bytes: Buffer, start: number, end: number): number {
  if (start === end || bytes[start] !== 0xed) return 0;
  return start + 1 === end || bytes[start + 1] >= 0xb0 ? presentLength(bytes, start, end) : 0;
}

/**
 * Lets lone surrogates through. A high one followed by a low one is malformed: in a JavaScript string the two would
 * become a character that the bytes do not hold.
 */
function decodeLaxly(bytes: Buffer, start: number, end: number, state: number, last: boolean): Decoded {
  let decoded = decodeStrictly(bytes, start, end, state, last);
  while (decoded.malformed === 3 && bytes[decoded.end] === 0xed) {
    const after = decoded.end + 3;
    const surrogate = 0xd000 | ((bytes[after - 2] & 0x3f) << 6) | (bytes[after - 1] & 0x3f);
    if (surrogate < 0xdc00) {
      const low = lowSurrogateLength(bytes, after, end);
      if (low === 3) return { ...decoded, malformed: 6 };
      if (after + low === end && !last) return { ...decoded, malformed: 0 };
    }
    const before = decoded.text + String.fromCharCode(surrogate);
    decoded = decodeStrictly(bytes, after, end, state, last);
    decoded.text = before + decoded.text;
  }
  return decoded;
}

function validBytes(text: string): Buffer {
  if (text.length > 0x10000) return Buffer.from(text);
  // Allowing for the worst case saves the pass that measures the text.
  const room = allocate(text.length * 3);
  return room.subarray(0, room.write(text));
}

function encodeStrictly(text: string, start: number): Encoded {
  const end = wellFormedEnd(text, start);
  return { bytes: validBytes(text.slice(start, end)), end, state: 0 };
}

function encodeLaxly(text: string, start: number): Encoded {
  const bytes = validBytes(text.slice(start));
  // Each lone surrogate was written as U+FFFD, which is just as long.
  let offset = 0;
  let from = start;
  for (let lone = wellFormedEnd(text, from); lone < text.length; lone = wellFormedEnd(text, from)) {
    const unit = text.charCodeAt(lone);
    offset += Buffer.byteLength(text.slice(from, lone));
    from = lone + 1;
    bytes[offset++] = 0xed;
    bytes[offset++] = 0x80 | ((unit >> 6) & 0x3f);
    bytes[offset++] = 0x80 | (unit & 0x3f);
  }
  return { bytes, end: text.length, state: 0 };
}

function byteLength(text: string): number {
  return Buffer.byteLength(text);
}

/** Perl's "UTF-8": surrogates do not map. */
export const strictUtf8: Codec = {
  name: "utf-8-strict",
  unicode: true,
  decode: decodeStrictly,
  encode: encodeStrictly,
  byteLength,
  batch,
};

/** Perl's "utf8": lone surrogates pass both ways. */
export const laxUtf8: Codec = {
  name: "utf8",
  unicode: true,
  decode: decodeLaxly,
  encode: encodeLaxly,
  byteLength,
  batch,
};
