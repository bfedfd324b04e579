import { type Format, formats } from "./report";
import { formatSettings } from "./settings";

function formatNamed(name: string | undefined, role: "format" | "top format"): Format {
  if (name === undefined) throw new Error("No format to write: pass its name to format_write() or format_name()");
  const format = formats.get(name);
  if (!format) throw new Error(`Undefined ${role} "${name}" called: declare it with defineFormat()`);
  return format;
}

function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n/g) ?? [];
}

/** Where one handle is in its report. */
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
    this.defaultTopName = handleName && `${handleName}_TOP`;
    this.topName = this.defaultTopName;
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
