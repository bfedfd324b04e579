// Parses a sprintf format. Which argument goes where depends on the format alone, so that is settled here too.

import { isWide } from "../base/strings";

/** Stands for a precision that was not given, or a part that takes no argument. */
export const NONE = -1;

/** Perl refuses a width, a precision or an index from here on. */
const OVERFLOW = 2 ** 62;
/** As much of a directive as may hold numbers, valid or not. */
const NUMBERS = /%[-+ #\d$*v.]*/y;

export function checkCount(what: string, count: number): number {
  if (Math.abs(count) >= OVERFLOW) {
    throw new RangeError(`The ${what} ${count} is too large: the limit is that of an integer`);
  }
  return count;
}

export type Kind = "string" | "character" | "percent" | "integer" | "vector" | "float";

/** One `%…` of a format. A field that ends in `Index` is a position in the arguments, or `NONE`. */
export interface Directive {
  /** The literal text between the previous directive and this one. */
  readonly before: string;
  /** As written, for error messages. */
  readonly source: string;
  readonly kind: Kind;
  /** The conversion, in lower case. */
  readonly letter: string;
  readonly upperCase: boolean;
  /** What a number that is not negative starts with. */
  readonly plus: "" | "+" | " ";
  readonly leftAligned: boolean;
  readonly zeroFilled: boolean;
  /** The `#` flag. */
  readonly alternate: boolean;
  readonly width: number;
  readonly precision: number;
  /** The size of an integer. */
  readonly bits: number;
  readonly valueIndex: number;
  readonly widthIndex: number;
  readonly precisionIndex: number;
  /** What joins the numbers of a vector. */
  readonly joinerIndex: number;
}

export interface Template {
  readonly directives: readonly Directive[];
  /** The literal text after the last directive. */
  readonly tail: string;
  /** Whether it can give a character above 0xFF that is in none of the values. */
  readonly addsWide: boolean;
}

const COUNT = String.raw`[1-9]\d*`;
const STAR = String.raw`\*(?:${COUNT}\$)?`;
const DIRECTIVE = new RegExp(
  String.raw`%(?<position>${COUNT}\$)?(?<flags>[-+ 0#]*)` +
    String.raw`(?:(?<vector>(?:${STAR})?v)(?<vectorZero>0(?!\*))?)?` +
    String.raw`(?<width>${STAR}|${COUNT})?(?:\.(?<precision>${STAR}|\d*))?` +
    String.raw`(?<size>hh?|ll?|[qLVztj])?(?<conversion>[%csdiuoxXbBDUOeEfFgGaAnp])`,
  "y",
);

type Parts = Record<"flags" | "conversion", string> &
  Partial<Record<"position" | "vector" | "vectorZero" | "width" | "precision" | "size", string>>;

/** Returns `undefined` for parts that do not go together. */
function kindOf({ conversion, vector, size }: Parts): Kind | undefined {
  if ("diuoxXbBDUO".includes(conversion)) return vector ? "vector" : "integer";
  if (vector) return undefined;
  if (conversion === "s") return "string";
  if (conversion === "c") return "character";
  if (conversion === "%") return "percent";
  if (conversion === "n" || conversion === "p") throw new Error(`%${conversion} is not supported in a printf format`);
  return size && /[hztj]/.test(size) ? undefined : "float";
}

function bitsOf({ conversion, size }: Parts): number {
  if ("DUO".includes(conversion)) return 64;
  return size === "hh" ? 8 : size === "h" ? 16 : 64;
}

/** Hands out argument positions. An explicit one (`2$`) does not move the count on. */
class ArgumentCounter {
  private next = 0;

  take(position: string | undefined): number {
    return position?.includes("$") ? parseInt(position) - 1 : this.next++;
  }

  takeIfStar(part: string | undefined): number {
    return part?.startsWith("*") ? this.take(part.slice(1)) : NONE;
  }
}

function toDirective(before: string, source: string, kind: Kind, parts: Parts, counter: ArgumentCounter): Directive {
  const { flags, conversion, width, precision } = parts;
  const joinerIndex = counter.takeIfStar(parts.vector);
  const widthIndex = counter.takeIfStar(width);
  const precisionIndex = counter.takeIfStar(precision);
  return {
    before,
    source,
    kind,
    letter: conversion === "i" ? "d" : conversion.toLowerCase(),
    upperCase: "XBEGA".includes(conversion),
    plus: flags.includes("+") ? "+" : flags.includes(" ") ? " " : "",
    leftAligned: flags.includes("-"),
    zeroFilled: flags.includes("0") || parts.vectorZero !== undefined,
    alternate: flags.includes("#"),
    width: width !== undefined && widthIndex === NONE ? Number(width) : 0,
    precision: precision !== undefined && precisionIndex === NONE ? Number(precision) : NONE,
    bits: bitsOf(parts),
    valueIndex: kind === "percent" ? NONE : counter.take(parts.position),
    widthIndex,
    precisionIndex,
    joinerIndex,
  };
}

/** A `%` that starts no valid directive is literal text. */
export function parseTemplate(format: string): Template {
  const directives: Directive[] = [];
  const counter = new ArgumentCounter();
  let literalStart = 0;
  for (let at = format.indexOf("%"); at >= 0; at = format.indexOf("%", Math.max(at + 1, literalStart))) {
    DIRECTIVE.lastIndex = at;
    NUMBERS.lastIndex = at;
    for (const digits of NUMBERS.exec(format)![0].match(/\d+/g) ?? [])
      checkCount("width, precision or index", Number(digits));
    const match = DIRECTIVE.exec(format);
    if (!match) continue;
    const parts = match.groups as Parts;
    const kind = kindOf(parts);
    if (!kind) continue;
    directives.push(toDirective(format.slice(literalStart, at), match[0], kind, parts, counter));
    literalStart = at + match[0].length;
  }
  const addsWide = isWide(format) || directives.some(({ kind }) => kind === "character");
  return { directives, tail: format.slice(literalStart), addsWide };
}
