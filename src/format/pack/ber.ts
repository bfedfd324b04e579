// The letter `w`: an unsigned integer of any size, seven bits to a byte, with the high bit set on all but the last.

import { isBytes } from "../../base/strings";
import { toInteger, toNumber } from "../numeric";
import { toText } from "../value";
import type { Input } from "./Input";
import { narrow, type Numeric } from "./numbers";
import type { Output } from "./Output";

/** Seven bytes hold 49 bits, which is always a safe integer. */
const SAFE_BYTES = 7;
const WHOLE_DECIMAL = /^[ +]*(\d+)(?:\.|$)/;

export function writeCompressed(out: Output, value: unknown): void {
  const bits = unsignedFrom(value).toString(2);
  const padded = bits.padStart(Math.ceil(bits.length / 7) * 7, "0");
  for (let end = 7; end <= padded.length; end += 7) {
    out.byte(parseInt(padded.slice(end - 7, end), 2) | (end < padded.length ? 0x80 : 0));
  }
}

function unsignedFrom(value: unknown): Numeric {
  const number = toNumber(value);
  const digits =
    typeof value === "string" || isBytes(value) ? (WHOLE_DECIMAL.exec(toText(value))?.[1] ?? "") : undefined;
  const exact = typeof value === "bigint" ? value : digits && number >= 2 ** 64 ? BigInt(digits) : undefined;
  if (exact === undefined && !Number.isFinite(number)) throw refusal(`Cannot compress ${toText(number)}`);
  if (number < 0) throw refusal("Cannot compress negative numbers");
  if (exact !== undefined) return exact;
  if (number < 2 ** 64) return toInteger(value);
  if (digits === "") throw refusal("Can only compress unsigned integers");
  return BigInt(number);
}

function refusal(message: string): RangeError {
  return new RangeError(`${message} in pack`);
}

export function readCompressed(input: Input): Numeric {
  const start = input.at;
  let length = 0;
  let small = 0;
  for (let byte = 0x80; byte & 0x80; length++) {
    if (input.atEnd) throw new RangeError("Unterminated compressed integer in unpack");
    byte = input.unit();
    small = small * 128 + (byte & 0x7f);
  }
  if (length <= SAFE_BYTES) return small;
  input.at = start;
  // Parsing digits takes linear time, where shifting a bigint for each byte would be quadratic.
  const bits = input.bytes(length).replace(/./gs, (byte) => (byte.charCodeAt(0) | 0x80).toString(2).slice(1));
  return narrow(BigInt(`0b${bits}`));
}
