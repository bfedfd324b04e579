// One value under one sprintf directive.

import { countCodePoints, skipCodePoints } from "../base/strings";
import { binaryParts, exponentNotation, fixedNotation, generalNotation } from "./decimal";
import { wholeDigits } from "./digits";
import { type Directive, NONE } from "./directives";
import { toInteger, toNumber } from "./numeric";
import { toText } from "./value";

/** The most characters that a width or a precision may ask for. */
const MAX_FIELD_LENGTH = 2 ** 26;
const DEFAULT_PRECISION = 6;
const LAST_CODE_POINT = 0x10ffff;

const SHORT_BLANKS = Array.from({ length: 64 }, (_, count) => " ".repeat(count));

/** Nothing for a negative count. */
export function blanks(count: number): string {
  return count <= 0 ? "" : count < SHORT_BLANKS.length ? SHORT_BLANKS[count] : " ".repeat(count);
}

function zeros(count: number): string {
  return count <= 0 ? "" : "0".repeat(count);
}

function tooLarge(what: string, size: number, { source }: Directive): RangeError {
  return new RangeError(`The ${what} ${size} in "${source}" is too large: the limit is ${MAX_FIELD_LENGTH}`);
}

function padText(text: string, length: number, { width, leftAligned, zeroFilled }: Directive): string {
  const gap = width - length;
  return leftAligned ? text + blanks(gap) : (zeroFilled ? zeros(gap) : blanks(gap)) + text;
}

/** Zeros go between `prefix`, a sign or a base, and the digits. */
function padNumber(prefix: string, digits: string, { width, leftAligned }: Directive, zeroFilled: boolean): string {
  const gap = width - prefix.length - digits.length;
  if (leftAligned) return prefix + digits + blanks(gap);
  return zeroFilled ? prefix + zeros(gap) + digits : blanks(gap) + prefix + digits;
}

function formatString(text: string, directive: Directive): string {
  const { width, precision } = directive;
  const shown = precision === NONE ? text : text.slice(0, skipCodePoints(text, 0, precision));
  return width === 0 ? shown : padText(shown, countCodePoints(shown), directive);
}

function formatCharacter(value: unknown, directive: Directive): string {
  const code = toInteger(value);
  if (!(code >= 0 && code <= LAST_CODE_POINT)) {
    throw new RangeError(`Cannot print ${toText(code)} with "${directive.source}": it is not a Unicode code point`);
  }
  const text = directive.precision === 0 ? "" : String.fromCodePoint(Number(code));
  // Here alone, Perl measures a wide character by its bytes in UTF-8.
  return padText(text, code > 0xff ? Buffer.byteLength(text) : text.length, directive);
}

function formatNonFinite(value: number, directive: Directive): string {
  const text = value > 0 && directive.plus ? "+Inf" : toText(value);
  return padText(text, text.length, directive);
}

function integerDigits(size: number | bigint, { letter, upperCase }: Directive): string {
  if (letter === "d" || letter === "u") return typeof size === "number" ? wholeDigits(size) : `${size}`;
  const digits = size.toString(letter === "x" ? 16 : letter === "o" ? 8 : 2);
  return upperCase ? digits.toUpperCase() : digits;
}

function formatMagnitude(sign: string, size: number | bigint, directive: Directive): string {
  const { letter, precision, alternate } = directive;
  let digits = integerDigits(size, directive);
  let prefix = sign;
  if (alternate && digits !== "0" && (letter === "x" || letter === "b")) {
    prefix = `0${directive.upperCase ? letter.toUpperCase() : letter}`;
  }
  if (precision !== NONE) digits = precision === 0 && digits === "0" ? "" : digits.padStart(precision, "0");
  if (alternate && letter === "o" && !digits.startsWith("0")) digits = `0${digits}`;
  return padNumber(prefix, digits, directive, directive.zeroFilled && precision === NONE);
}

function formatInteger(value: unknown, directive: Directive): string {
  let integer = toInteger(value);
  if (typeof integer === "number" && !Number.isFinite(integer)) return formatNonFinite(integer, directive);
  const { bits } = directive;
  const signed = directive.letter === "d";
  if (typeof integer === "bigint" || bits < 64 || (integer < 0 && !signed)) {
    integer = signed ? BigInt.asIntN(bits, BigInt(integer)) : BigInt.asUintN(bits, BigInt(integer));
  }
  if (integer < 0) return formatMagnitude("-", -integer, directive);
  return formatMagnitude(signed ? directive.plus : "", integer, directive);
}

/** The width and the precision apply to each number, the sign to the first alone. */
function formatVector(text: string, joiner: string, directive: Directive): string {
  const { width, precision } = directive;
  const total = Math.max(width, precision) * countCodePoints(text);
  if (total > MAX_FIELD_LENGTH) throw tooLarge(width > precision ? "total width" : "total precision", total, directive);
  const sign = directive.letter === "d" ? directive.plus : "";
  return Array.from(text, (character, index) =>
    formatMagnitude(index === 0 ? sign : "", character.codePointAt(0) ?? 0, directive),
  ).join(joiner);
}

/** `%a` without its `0x`. As in Perl, only the first digit that is dropped decides the rounding. */
function hexNotation(size: number, precision: number): string {
  if (size === 0) return `0${precision > 0 ? "." : ""}${zeros(precision)}p+0`;
  const { mantissa, exponent } = binaryParts(size);
  const fractionBits = mantissa.toString(2).length - 1;
  let digits = (mantissa << BigInt(52 - fractionBits)).toString(16).replace(/0+$/, "");
  if (precision !== NONE && precision + 1 < digits.length) {
    const kept = parseInt(digits.slice(0, precision + 1), 16);
    const dropped = parseInt(digits[precision + 1], 16);
    digits = (dropped > 8 || (dropped === 8 && kept % 2 === 1) ? kept + 1 : kept).toString(16);
  }
  const fraction = digits.slice(1).padEnd(precision, "0");
  const power = exponent + fractionBits;
  return `${digits[0]}${fraction && "."}${fraction}p${power < 0 ? "" : "+"}${power}`;
}

function floatDigits(size: number, { letter, precision, alternate }: Directive): string {
  const places = precision === NONE ? DEFAULT_PRECISION : precision;
  if (letter === "f") return fixedNotation(size, places);
  if (letter === "e") return exponentNotation(size, places);
  if (letter === "g") return generalNotation(size, Math.max(places, 1), alternate);
  return hexNotation(size, precision);
}

function formatFloat(value: number, directive: Directive): string {
  if (!Number.isFinite(value)) return formatNonFinite(value, directive);
  let prefix: string = value < 0 || Object.is(value, -0) ? "-" : directive.plus;
  let digits = floatDigits(Math.abs(value), directive);
  if (directive.letter === "a") prefix += directive.upperCase ? "0X" : "0x";
  if (directive.alternate && !digits.includes(".")) digits = digits.replace(/^\d+/, "$&.");
  if (directive.upperCase) digits = digits.toUpperCase();
  return padNumber(prefix, digits, directive, directive.zeroFilled);
}

/** `directive` has its `*` parts filled in. Only a vector uses `joiner`. */
export function convert(value: unknown, directive: Directive, joiner: string): string {
  const { kind, width, precision } = directive;
  if (width > MAX_FIELD_LENGTH) throw tooLarge("width", width, directive);
  // The precision of a string only ever shortens it.
  if (kind === "string") return formatString(toText(value), directive);
  if (precision > MAX_FIELD_LENGTH) throw tooLarge("precision", precision, directive);
  switch (kind) {
    case "integer":
      return formatInteger(value, directive);
    case "float":
      return formatFloat(toNumber(value), directive);
    case "percent":
      return formatString("%", directive);
    case "character":
      return formatCharacter(value, directive);
    case "vector":
      return formatVector(toText(value), joiner, directive);
  }
}
