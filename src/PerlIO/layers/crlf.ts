import { simdFor } from "../../base/simd";
import type { Layer, Unit } from "../Layer";
import { type Mark, type Piece, Translator } from "../Translator";

const CR = 13;
const LF = 10;

/** `:crlf`: CRLF in the file is "\n" in the program. */
export class Crlf extends Translator<string, string> {
  readonly unit: Unit;

  constructor(below: Layer<string>) {
    super(below, "");
    this.name = "crlf";
    this.unit = below.unit;
  }

  write(text: string): void {
    this.below.write(this.reverse(text));
  }

  /** Each piece is all the input below, so that no surrogate pair is split. So this decides the size of the pieces. */
  protected override wantBelow(want: number): number {
    return Math.max(want, Math.min(this.context.readSize, 1024));
  }

  protected translate(start: number, _want: number, last: boolean): Piece<string> {
    const { input } = this.below;
    const end = !last && input.charCodeAt(input.length - 1) === CR ? input.length - 1 : input.length;
    return { output: joinLineEnds(input, start, end, "\r"), taken: end - start, state: 0 };
  }

  protected advance(mark: Mark, index: number): void {
    const { input: source, cursor: base } = this.below;
    for (;;) {
      const newline = this.input.indexOf("\n", mark.output);
      if (newline < 0 || newline >= index) break;
      const at = base + mark.source + newline - mark.output;
      mark.source = at - base + (source.charCodeAt(at) === CR && source.charCodeAt(at + 1) === LF ? 2 : 1);
      mark.output = newline + 1;
    }
    mark.source += index - mark.output;
    mark.output = index;
  }

  protected reverse(text: string): string {
    return text.replace(/\n/g, "\r\n");
  }
}

/** A stretch of `text` with "\n" for each CRLF and `lone` for each other CR. It takes half the time of `replace`. */
export function joinLineEnds(text: string, start: number, end: number, lone: string): string {
  if (!text.includes("\r", start)) return text.slice(start, end);
  const simd = simdFor(end - start);
  if (simd) return simd.joinLineEnds(text, start, end, lone);
  let joined = "";
  for (let at = text.indexOf("\r", start); at >= 0 && at < end; at = text.indexOf("\r", start)) {
    joined += text.slice(start, at);
    start = at + 1;
    if (at + 1 === end || text.charCodeAt(at + 1) !== LF) joined += lone;
  }
  return joined + text.slice(start, end);
}
