// Puts values into a sprintf format.

import { isWide } from "../base/strings";
import { cached } from "../base/cache";
import { convert } from "./conversions";
import { checkCount, type Directive, NONE, parseTemplate } from "./directives";
import { toNumber } from "./numeric";
import { flatten, type Printable, toText } from "./value";

const templateOf = cached(parseTemplate);

/** What must see a result that may have a character above 0xFF. */
export interface WideCheck {
  prepare(text: string): string;
}

export function interpolate(format: string, values: readonly Printable[], check?: WideCheck): string {
  const { directives, tail, addsWide } = templateOf(toText(format));
  const flat = flatten(values);
  let text = "";
  for (let index = 0; index < directives.length; index++) {
    const directive = directives[index];
    const { valueIndex, joinerIndex } = directive;
    const value = valueIndex === NONE ? undefined : flat[valueIndex];
    const joiner = joinerIndex === NONE ? "." : toText(flat[joinerIndex]);
    text += directive.before + convert(value, fillStars(directive, flat), joiner);
  }
  // Looking at the values is cheaper than searching the result, which the engine would first have to join.
  return check && (addsWide || !flat.every(isNarrow)) ? check.prepare(text + tail) : text + tail;
}

function isNarrow(value: Printable): boolean {
  return typeof value === "number" || (typeof value === "string" && !isWide(value));
}

/** A negative width aligns to the left, and a negative precision is none. */
function fillStars(directive: Directive, values: readonly Printable[]): Directive {
  const { widthIndex, precisionIndex } = directive;
  if (widthIndex === NONE && precisionIndex === NONE) return directive;
  const width = widthIndex === NONE ? directive.width : toCount(values[widthIndex]);
  const precision = precisionIndex === NONE ? directive.precision : toCount(values[precisionIndex]);
  return {
    ...directive,
    leftAligned: directive.leftAligned || width < 0,
    width: Math.abs(width),
    precision: Math.max(checkCount("precision", precision), NONE),
  };
}

function toCount(value: Printable): number {
  return Math.trunc(toNumber(value)) || 0;
}
