import { isHighSurrogate } from "../../base/strings";
import type { Codec, Decoded, Encoded } from "../codec";
import { BytesBuilder, TextBuilder } from "./builders";
import { isSurrogate, wellFormedEnd } from "./common";

const DASH = 0x2d;

// State 0 is outside base64. Inside, a state is the 0, 2 or 4 bits that are left over, behind a leading 1.
const DIRECT = 0;
const NO_BITS = 1;

function bitCount(state: number): number {
  return 31 - Math.clz32(state);
}

interface Dialect {
  name: string;
  /** The character that starts base64. */
  shift: string;
  /** The base64 digit for 63. */
  lastDigit: string;
  /** The characters that are written as themselves. */
  direct: RegExp;
  /** Whether the shift character goes into base64 along with its neighbours. */
  shiftJoinsRuns: boolean;
}

function utf7Dialect({ name, shift, lastDigit, direct, shiftJoinsRuns }: Dialect): Codec {
  const shiftByte = shift.charCodeAt(0);
  const digits = `ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+${lastDigit}`;
  const digitValues = Int8Array.from({ length: 256 }, (_, byte) => digits.indexOf(String.fromCharCode(byte)));
  const isDirect = Array.from({ length: 128 }, (_, unit) => direct.test(String.fromCharCode(unit)));

  /** Reads digits as far as the next code unit. There is no `unit` if they end first. */
  function readUnit(
    bytes: Buffer,
    start: number,
    end: number,
    state: number,
  ): { unit?: number; end: number; state: number } {
    let index = start;
    while (bitCount(state) < 16) {
      if (index === end || digitValues[bytes[index]] < 0) return { end: index, state: NO_BITS };
      state = (state << 6) | digitValues[bytes[index++]];
    }
    const spare = bitCount(state) - 16;
    return { unit: (state >> spare) & 0xffff, end: index, state: (1 << spare) | (state & ((1 << spare) - 1)) };
  }

  function decode(bytes: Buffer, start: number, end: number, state: number, last: boolean): Decoded {
    const text = new TextBuilder();
    let index = start;
    const stop = (malformed: number, next = state): Decoded => ({
      text: text.build(),
      end: index,
      state: next,
      malformed,
    });

    while (index < end) {
      const byte = bytes[index];
      if (state !== DIRECT && digitValues[byte] >= 0) {
        const first = readUnit(bytes, index, end, state);
        const second = isHighSurrogate(first.unit ?? 0) ? readUnit(bytes, first.end, end, first.state) : first;
        if (second.unit === undefined && second.end === end && !last) return stop(0);
        const isPair = second !== first && ((second.unit ?? 0) & 0xfc00) === 0xdc00;
        if (first.unit === undefined || (isSurrogate(first.unit) && !isPair))
          return stop(first.end - index, first.state);
        text.add(first.unit);
        if (isPair) text.add(second.unit!);
        ({ end: index, state } = second);
      } else if (state !== DIRECT) {
        state = DIRECT;
        if (byte === DASH) index++;
      } else if (byte === shiftByte) {
        if (index + 1 === end && !last) return stop(0);
        const next = index + 1 < end ? bytes[index + 1] : 0;
        if (digitValues[next] >= 0) state = NO_BITS;
        else text.add(shiftByte);
        index += next === DASH ? 2 : 1;
      } else {
        if (byte > 0x7f) return stop(1);
        text.add(byte);
        index++;
      }
    }
    return stop(0);
  }

  function closing(state: number): string {
    if (state === DIRECT) return "";
    return state === NO_BITS ? "-" : `${digits[(state << (6 - bitCount(state))) & 0x3f]}-`;
  }

  function encode(text: string, start: number, state: number): Encoded {
    const end = wellFormedEnd(text, start);
    const bytes = new BytesBuilder();
    for (let index = start; index < end; index++) {
      const unit = text.charCodeAt(index);
      const isLoneShift =
        unit === shiftByte &&
        (!shiftJoinsRuns || (state === DIRECT && (index + 1 === end || isDirect[text.charCodeAt(index + 1)])));
      if (isLoneShift || isDirect[unit]) {
        bytes.addByteString(closing(state) + text[index] + (isLoneShift ? "-" : ""));
        state = DIRECT;
        continue;
      }
      if (state === DIRECT) bytes.add(shiftByte);
      const bits = ((state || NO_BITS) << 16) | unit;
      let count = bitCount(bits);
      while (count >= 6) {
        count -= 6;
        bytes.add(digits.charCodeAt((bits >> count) & 0x3f));
      }
      state = (1 << count) | (bits & ((1 << count) - 1));
    }
    return { bytes: bytes.build(), end, state };
  }

  return { name, unicode: true, decode, encode, finish: (state) => Buffer.from(closing(state), "latin1") };
}

/** RFC 2152. */
export const utf7 = utf7Dialect({
  name: "UTF-7",
  shift: "+",
  lastDigit: "/",
  direct: /(?![+\\~])[\t\n\r -~]/,
  shiftJoinsRuns: true,
});

/** The mailbox names of RFC 3501. */
export const utf7Imap = utf7Dialect({
  name: "UTF-7-IMAP",
  shift: "&",
  lastDigit: ",",
  direct: /(?!&)[ -~]/,
  shiftJoinsRuns: false,
});
