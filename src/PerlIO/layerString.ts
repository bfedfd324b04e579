import { cached } from "../base/cache";
import { IOError } from "../base/errors";
import { MOST_LAYERS } from "./Stack";

/** One layer as a layer string names it. */
export interface LayerSpec {
  readonly name: string;
  readonly argument?: string | undefined;
}

/** Splits `":raw:encoding(UTF-16LE) crlf"`. Colons and white space both separate, and parentheses nest. */
export const parseLayers = cached(parse);

function parse(text: string, path?: string): readonly LayerSpec[] {
  const refuse = (problem: string): IOError =>
    new IOError("EINVAL", "open", { path, reason: `${problem} in the layers "${text.slice(0, 80)}"` });
  const next = /[\s:]*(?:([A-Za-z_]\w*)|$)/y;
  const specs: LayerSpec[] = [];
  for (;;) {
    const start = next.lastIndex;
    const match = next.exec(text);
    if (!match) throw refuse(`stray "${text.slice(start).replace(/^[\s:]+/, "")[0]}"`);
    const name = match[1] as string | undefined;
    if (name === undefined) return specs;
    if (specs.length === MOST_LAYERS) throw refuse(`more than ${MOST_LAYERS} layers`);
    let argument: string | undefined;
    if (text[next.lastIndex] === "(") {
      const close = closingParenthesis(text, next.lastIndex);
      if (close < 0) throw refuse(`no ")" after :${name}`);
      argument = text.slice(next.lastIndex + 1, close);
      next.lastIndex = close + 1;
    }
    specs.push({ name, argument });
  }
}

function closingParenthesis(text: string, open: number): number {
  for (let index = open, depth = 0; index < text.length; index++) {
    if (text[index] === "\\") index++;
    else if (text[index] === "(") depth++;
    else if (text[index] === ")" && --depth === 0) return index;
  }
  return -1;
}
