import type { Codec } from "../Encode/codec";
import { DecodingPass } from "./Pass";

export type LineEnd = "\n" | "\r\n" | "\r";

/** How much of the current line is kept. */
const LONGEST_TAIL = 1024;

/** Counts lines that end in LF, CRLF or CR, in text that comes in pieces. */
export class LineCounter {
  /** The number of the line that comes next. */
  line = 1;
  /** The text of that line so far, or its last `LONGEST_TAIL` characters. */
  tail = "";
  /** How many more bytes than code units the text took. In UTF-8, a measure of how much was not ASCII. */
  surplus = 0;
  private first: LineEnd | undefined = undefined;
  private afterCarriageReturn = false;

  /** The first line end. A final CR counts only if the file has ended (`last`), since an LF may follow it. */
  firstEnd(last: boolean): LineEnd | undefined {
    return this.first ?? (last && this.afterCarriageReturn ? "\r" : undefined);
  }

  count(text: string, size: number): void {
    if (text === "") return;
    this.first ??= /\r\n|\n|\r(?!$)/.exec(this.afterCarriageReturn ? `\r${text}` : text)?.[0] as LineEnd | undefined;
    const ends = lineEndsIn(text);
    this.line += ends - (this.afterCarriageReturn && text[0] === "\n" ? 1 : 0);
    this.afterCarriageReturn = text.endsWith("\r");
    this.surplus += size - text.length;
    this.tail = ends > 0 ? text.slice(lineStart(text, text.length)) : (this.tail + text).slice(-LONGEST_TAIL);
  }

  /** Undoes the counting of `text`, which was the end of what has been counted. */
  uncount(text: string): void {
    if (text === "") return;
    this.line -= lineEndsIn(text);
    this.tail = "";
    this.afterCarriageReturn = false;
  }

  copy(): LineCounter {
    return Object.assign(new LineCounter(), this);
  }
}

function lineEndsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  for (let at = text.indexOf("\r"); at >= 0; at = text.indexOf("\r", at + 1)) if (text[at + 1] !== "\n") count++;
  return count;
}

/** The index at which the line that holds `index` starts. */
export function lineStart(text: string, index: number): number {
  while (index > 0 && text.charCodeAt(index - 1) !== 10 && text.charCodeAt(index - 1) !== 13) index--;
  return index;
}

/** Counts the lines before the offset `limit`. */
export class LinesBefore extends DecodingPass {
  readonly lines = new LineCounter();

  constructor(
    codec: Codec,
    origin: number,
    private readonly limit: number,
  ) {
    super(codec, origin);
  }

  /** Whether the limit lies inside a character. */
  get splitsCharacter(): boolean {
    return this.rest.length > 0;
  }

  protected override take(chunk: Buffer): boolean {
    return super.take(chunk.subarray(0, this.limit - this.offset)) && this.offset + chunk.length < this.limit;
  }

  protected onText(text: string, size: number): boolean {
    this.lines.count(text, size);
    return true;
  }

  protected onFault(): boolean {
    return true;
  }

  protected finish(): void {}
}

/** Finds the first line end. `lines` has counted what comes before the offset `start`. */
export class FirstLineEnd extends DecodingPass {
  constructor(
    codec: Codec,
    readonly start: number,
    state: number,
    private readonly lines: LineCounter,
  ) {
    super(codec, start, state);
    this.done = lines.firstEnd(false) !== undefined;
  }

  get found(): LineEnd | undefined {
    return this.lines.firstEnd(true);
  }

  protected onText(text: string, size: number): boolean {
    this.lines.count(text, size);
    return this.lines.firstEnd(false) === undefined;
  }

  protected onFault(): boolean {
    return this.onText("\ufffd", 1);
  }

  protected finish(): void {}
}
