// Fills the fields of one picture line.

import { countCodePoints, skipCodePoints, unitsAt } from "../base/strings";
import { blanks } from "./conversions";
import { fixedNotation, POWERS_OF_TEN } from "./decimal";
import { toNumber } from "./numeric";
import { type Field, type NumberField, type PictureLine, type TextField, trimTrailing } from "./picture";
import { formatSettings } from "./settings";
import { toText } from "./value";

/** Holds a value. A `^` field leaves in it what did not fit. */
export interface Cell {
  value: unknown;
}

/** The start of a text that goes into a field. */
interface Piece {
  /** The index at which it ends. */
  end: number;
  /** The room that it counts for. */
  columns: number;
}

const WHITESPACE = " \t\n\v\f\r";
const CONTROLS = /[\0-\x1f\x7f]/g;
const NOT_CONTROL = /[^\0-\x1f\x7f]/;
const VISIBLE = /[^\0- \x7f]/;
const ELLIPSIS = "...";

function skipWhitespace(text: string, start: number): number {
  let index = start;
  while (index < text.length && WHITESPACE.includes(text[index])) index++;
  return index;
}

/** As much of the first line as fits. */
function firstLinePiece(text: string, width: number): Piece {
  const fitting = text.slice(0, skipCodePoints(text, 0, width));
  const newline = fitting.indexOf("\n");
  const shown = newline < 0 ? fitting : fitting.slice(0, newline);
  return { end: shown.length, columns: countCodePoints(shown) };
}

/** Whether the whole part, once rounded, needs more room than the picture gives it. */
function overflows(value: number, { width, hasPoint, places }: NumberField): boolean {
  const wholeDigits = width - places - (hasPoint ? 1 : 0) - (value < 0 ? 1 : 0);
  let halfOfLastPlace = 0.5;
  for (let place = 0; place < places; place++) halfOfLastPlace /= 10;
  return Math.abs(value) + halfOfLastPlace >= (POWERS_OF_TEN[wholeDigits] ?? Number(`1e${wholeDigits}`));
}

function numberText(value: number, field: NumberField): string {
  const { width, hasPoint, places, zeroFilled } = field;
  if (overflows(value, field)) return "#".repeat(width);
  if (Number.isNaN(value)) return "NaN".padStart(width).slice(0, width);
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  const digits = fixedNotation(Math.abs(value), places) + (hasPoint && places === 0 ? "." : "");
  const text = zeroFilled ? sign + digits.padStart(width - sign.length, "0") : (sign + digits).padStart(width);
  return text.slice(0, width);
}

/** Puts the dots right after the text where three blanks leave room, else over its last characters. */
function withEllipsis(line: string): string {
  if (!line.endsWith("   ")) return line.replace(/.{3}$/su, ELLIPSIS);
  const text = trimTrailing(line, " \t");
  return text + ELLIPSIS + line.slice(text.length + ELLIPSIS.length);
}

/** Makes one pass over the lines of a picture, taking a cell for each field. */
export class LineFiller {
  /** Whether a field of the latest line had anything to show. */
  showedSomething = false;

  private line = "";
  /** The blanks that complete the latest field. They are only written if something follows. */
  private owedBlanks = 0;
  private nextCell = 0;
  private breaksAtWhitespace = formatSettings.lineBreakCharacters.includes(" ");

  constructor(private readonly cells: readonly Cell[]) {}

  fill({ fields, tail, hasNewline }: PictureLine): string {
    this.line = "";
    this.owedBlanks = 0;
    this.showedSomething = false;
    for (const field of fields) {
      this.addLiteral(field.before);
      this.addField(field, this.cells[this.nextCell++] ?? { value: "" });
    }
    if (tail) this.addLiteral(tail);
    return hasNewline ? `${trimTrailing(this.line, " ")}\n` : this.line;
  }

  private addLiteral(text: string): void {
    this.line += blanks(this.owedBlanks) + text;
    this.owedBlanks = 0;
  }

  private addField(field: Field, cell: Cell): void {
    if (field.kind === "text") this.addText(field, cell);
    else if (field.kind === "number") this.addNumber(field, cell.value);
    else if (field.caret) this.addNextLine(cell);
    else this.addAllLines(toText(cell.value));
  }

  private addNumber(field: Field<NumberField>, value: unknown): void {
    const isBlank = field.caret && (value === undefined || value === null);
    this.line += isBlank ? blanks(field.width) : numberText(toNumber(value), field);
    this.showedSomething ||= !isBlank;
  }

  private addAllLines(text: string): void {
    this.line += text.endsWith("\n") ? text.slice(0, -1) : text;
    this.showedSomething ||= text !== "";
  }

  private addNextLine(cell: Cell): void {
    const text = toText(cell.value);
    const newline = text.indexOf("\n");
    this.line += newline < 0 ? text : text.slice(0, newline);
    this.showedSomething ||= text !== "";
    // As in Perl, the fields that follow a ^* no longer break at whitespace.
    this.breaksAtWhitespace = false;
    cell.value = newline < 0 ? "" : text.slice(newline + 1);
  }

  private addText(field: Field<TextField>, cell: Cell): void {
    const { width, alignment, caret } = field;
    const text = toText(cell.value);
    const { end, columns } = caret ? this.wrappedPiece(text, width) : firstLinePiece(text, width);
    const shown = text.slice(0, end);
    if (!caret) this.showedSomething ||= NOT_CONTROL.test(shown);

    const gap = width - columns;
    const indent = alignment === "left" ? 0 : alignment === "right" ? gap : Math.floor(gap / 2);
    this.line += blanks(indent) + shown.replace(CONTROLS, " ");
    this.owedBlanks = gap - indent;

    const rest = text.slice(this.breaksAtWhitespace ? skipWhitespace(text, end) : end);
    if (field.marksOverflow && rest) {
      this.line = withEllipsis(this.line + blanks(this.owedBlanks));
      this.owedBlanks = 0;
    }
    if (caret) cell.value = rest;
  }

  /**
   * The text up to the last break that fits, or up to the width if there is no break.
   * As in Perl, a breaking character such as `-` takes no column, so it makes the field one wider.
   */
  private wrappedPiece(text: string, width: number): Piece {
    let atBreak: Piece | undefined;
    let end = 0;
    let columns = 0;
    for (; end < text.length; columns++) {
      const character = text.slice(end, end + unitsAt(text, end));
      const next = end + character.length;
      if (character === "\r") break;
      if (WHITESPACE.includes(character)) {
        if (this.breaksAtWhitespace) atBreak = { end, columns };
      } else if (formatSettings.lineBreakCharacters.includes(character)) {
        atBreak = { end: next, columns };
      }
      if (columns === width) return atBreak ?? { end, columns };
      this.showedSomething ||= VISIBLE.test(character);
      end = next;
    }
    return { end, columns };
  }
}
