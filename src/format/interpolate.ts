// Puts values into a sprintf format.

import { cached } from "./cache";
import { convert } from "./conversions";
import { type Directive, NONE, parseTemplate } from "./directives";
import { toNumber } from "./numeric";
import { flatten, type Printable, toText } from "./value";

const templateOf = cached(parseTemplate);

export function interpolate(format: string, values: readonly Printable[]): string {
  const { directives, tail } = templateOf(toText(format));
  const flat = flatten(values);
  let text = "";
  for (let index = 0; index < directives.length; index++) {
    const directive = directives[index];
    const { valueIndex, joinerIndex } = directive;
    const value = valueIndex === NONE ? undefined : flat[valueIndex];
    const joiner = joinerIndex === NONE ? "." : toText(flat[joinerIndex]);
    text += directive.before + convert(value, fillStars(directive, flat), joiner);
  }
  return text + tail;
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
    precision: Math.max(precision, NONE),
  };
}

function toCount(value: Printable): number {
  return Math.trunc(toNumber(value)) || 0;
}
