// Named formats, and the pages that they are written on.

import { formatSettings } from "./settings";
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
type Format = () => string;

const formats = new Map<string, Format>();

let loadedEngine: typeof import("./formline") | undefined;

function engine(): typeof import("./formline") {
  return (loadedEngine ??= require("./formline") as typeof import("./formline"));
}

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

function formatNamed(name: string | undefined, role: "format" | "top format"): Format {
  if (name === undefined) throw new Error("No format to write: pass its name to format_write() or format_name()");
  const format = formats.get(name);
  if (!format) throw new Error(`Undefined ${role} "${name}" called: declare it with defineFormat()`);
  return format;
}

function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n/g) ?? [];
}

/**
 * Where one handle is in its report.
 *
 * @internal
 */
export class Pager {
  name: string | undefined;
  topName: string | undefined;
  pageNumber = 0;
  linesPerPage = 60;
  linesLeft = 0;

  /** Unlike a top name that was chosen, this one need not exist. */
  private readonly defaultTopName: string | undefined;
  /** The top format last found by default, so that a footer or a total written by name keeps the heading. */
  private impliedTopName: string | undefined;

  constructor(handleName?: string) {
    this.name = handleName;
    this.topName = this.defaultTopName = handleName && `${handleName}_TOP`;
  }

  /** Writes one record in the format `name`, else the handle's own, starting new pages as needed. */
  write(name: string | undefined, emit: (text: string) => void): void {
    const formatName = name ?? this.name;
    const lines = splitLines(formatNamed(formatName, "format")());
    const written = lines.length > this.linesLeft ? this.makeRoom(lines, this.topFormat(formatName), emit) : 0;
    this.emitLines(lines.slice(written), emit);
  }

  private topFormat(formatName: string | undefined): Format | undefined {
    const { topName, defaultTopName } = this;
    if (topName !== undefined && topName !== defaultTopName) return formatNamed(topName, "top format");
    const ownNames = [formatName, this.name].map((name) => name && `${name}_TOP`);
    const candidates = [...ownNames, this.impliedTopName, defaultTopName, "top"];
    this.impliedTopName = candidates.find((name) => name !== undefined && formats.has(name));
    return this.impliedTopName === undefined ? undefined : formats.get(this.impliedTopName);
  }

  /** Starts a page, and fills pages until the rest of `lines` fits. Returns how many it wrote. */
  private makeRoom(lines: readonly string[], top: Format | undefined, emit: (text: string) => void): number {
    if (!top) {
      this.linesLeft = this.linesPerPage;
      return 0;
    }
    let written = 0;
    this.startPage(top, emit);
    // Where the heading alone fills the page, more pages would not help.
    while (this.linesLeft >= 1 && lines.length - written > this.linesLeft) {
      const page = lines.slice(written, written + this.linesLeft);
      this.emitLines(page, emit);
      written += page.length;
      this.startPage(top, emit);
    }
    return written;
  }

  private startPage(top: Format, emit: (text: string) => void): void {
    // As in Perl, a page that has overflowed gets no form feed.
    if (this.pageNumber > 0 && this.linesLeft >= 0) emit(formatSettings.formfeed);
    this.linesLeft = this.linesPerPage;
    this.pageNumber++;
    this.emitLines(splitLines(top()), emit);
  }

  private emitLines(lines: readonly string[], emit: (text: string) => void): void {
    this.linesLeft -= lines.length;
    emit(lines.join(""));
  }
}
