// Named formats, and pictures filled into strings.

import { lazily } from "../base/lazily";
import { type Printable, toText } from "./value";

/**
 * A line of a format: plain text, or a picture with the function that gives its values at each write.
 * It stands for Perl's picture line and the argument line under it.
 *
 * @example
 * ```ts
 * import { defineFormat, STDOUT, type FormatLine } from "perlio";
 *
 * const lines: FormatLine[] = ["Total", ["@###.##", () => [12.5]]];
 * defineFormat("TOTAL", lines);
 * STDOUT.format_write("TOTAL");
 * ```
 * @group Types
 */
export type FormatLine = string | readonly [picture: string, values: () => readonly Printable[]];

/** Gives the text of one record. Each of its lines ends in a newline. */
export type Format = () => string;

export const formats = new Map<string, Format>();

const engine = lazily(() => require("./formline") as typeof import("./formline"));

function compileLine(line: FormatLine, where: string): Format {
  const [source, getValues] = Array.isArray(line) ? (line as Exclude<FormatLine, string>) : [line, (): [] => []];
  if (typeof source !== "string" || typeof getValues !== "function") {
    throw new TypeError(`${where} must be a string, or a picture and a function that returns its values`);
  }
  const { pictureOf, fillFromFunction } = engine();
  const picture = pictureOf(source.endsWith("\n") ? source : `${source}\n`);
  return () => fillFromFunction(picture, getValues);
}

/**
 * Declares a format for `format_write`, or replaces the one of that name: Perl's `format NAME = … .`
 *
 * A `^` field takes a {@link Ref} and removes from it what it has printed. A `~~` line calls its function again for
 * each repetition.
 *
 * @throws TypeError if a line is not a {@link FormatLine}.
 * @throws Error for a `~~` line with an `@#` field, which could never end.
 * @example
 * ```ts
 * import { defineFormat, STDOUT } from "perlio";
 *
 * const note = { value: "smoky, best without milk" };
 * defineFormat("STDOUT", [
 *   ["@<<<<<<< @#.## ^<<<<<<<<<<<", () => ["Lapsang", 4.5, note]],
 *   ["~~             ^<<<<<<<<<<<", () => [note]],
 * ]);
 * STDOUT.format_write();
 * ```
 * @group Formatting
 */
export function defineFormat(name: string, lines: readonly FormatLine[]): void {
  if (typeof name !== "string") throw new TypeError("The name of a format must be a string");
  if (!Array.isArray(lines)) throw new TypeError(`The lines of format "${name}" must be an array`);
  const parts = lines.map((line: FormatLine, index) => compileLine(line, `Line ${index + 1} of format "${name}"`));
  formats.set(name, () => parts.reduce((text, part) => text + part(), ""));
}

/**
 * Fills a picture with values and returns the text: Perl's `formline`, without `$^A`.
 *
 * Arrays among the values are flattened. A `^` field given a {@link Ref} removes from it what it has printed.
 *
 * @throws Error for a `~~` line that would never end.
 * @example
 * ```ts
 * import { swrite } from "perlio";
 *
 * console.log(swrite("@<<<< @>>>> @#.##", "left", "right", 3.14159)); // left  right  3.14
 * ```
 * @group Formatting
 */
export function swrite(picture: string, ...values: Printable[]): string {
  const { pictureOf, fillWithValues } = engine();
  return fillWithValues(pictureOf(toText(picture)), values);
}
