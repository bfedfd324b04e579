// The language of `glob`, which is the C shell's: words, quotes, braces and wildcards.
import type { PathSyntax } from "./syntax";

/** A character of a pattern. An escaped one has a backslash before it, and so equals no wildcard. */
export type Token = string;

const SPACE = /[ \t\n\v\f\r]/;

export const literalOf = (token: Token): string => (token[0] === "\\" && token.length > 1 ? token.slice(1) : token);

/** White space separates patterns, except in quotes or after a backslash. An open quote makes it all one more. */
export function wordsOf(pattern: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (let index = 0; index < pattern.length; index++) {
    const character = pattern[index];
    if (character === "\\" && index + 1 < pattern.length) {
      const next = pattern[++index];
      word = (word ?? "") + ((quote ?? `"'`).includes(next) ? next : character + next);
    } else if (quote ? character === quote : `"'`.includes(character)) {
      quote = quote ? undefined : character;
      word ??= "";
    } else if (quote || !SPACE.test(character)) {
      word = (word ?? "") + character;
    } else {
      if (word !== undefined) words.push(word);
      word = undefined;
    }
  }
  if (quote) return [...words, pattern.replace(/^[ \t-\r]+|[ \t-\r]+$/g, "")];
  return word === undefined ? words : [...words, word];
}

export function tokensOf(syntax: PathSyntax, word: string): Token[] {
  const characters = [...word];
  const tokens: Token[] = [];
  for (let index = 0; index < characters.length; index++) {
    const next = characters[index + 1] as string | undefined;
    const escapes = characters[index] === "\\" && next !== undefined && (syntax.globEscapes?.includes(next) ?? true);
    tokens.push(escapes ? `\\${characters[++index]}` : characters[index]);
  }
  return tokens;
}

/** Every choice from the braces, from left to right. As in Perl, a brace that is not closed ends the pattern. */
export function* alternativesOf(pattern: readonly Token[]): Generator<readonly Token[]> {
  const pending = [pattern];
  for (let tokens; (tokens = pending.pop());) {
    const open = tokens.indexOf("{");
    if (open < 0 || tokens.join("") === "{}") {
      yield tokens;
      continue;
    }
    const head = tokens.slice(0, open);
    const cuts = cutsOf(tokens, open);
    if (!cuts) yield head;
    for (let index = (cuts?.length ?? 0) - 1; cuts && index > 0; index--) {
      pending.push([...head, ...tokens.slice(cuts[index - 1] + 1, cuts[index]), ...tokens.slice(cuts.at(-1)! + 1)]);
    }
  }
}

/** The places of the brace at `open`, of its own commas, and of the brace that closes it. */
function cutsOf(tokens: readonly Token[], open: number): number[] | undefined {
  const cuts = [open];
  for (let index = open + 1, depth = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (token === "[") index = Math.max(index, tokens.indexOf("]", index));
    else if (token === "{") depth++;
    else if (token === "," && depth === 0) cuts.push(index);
    else if (token === "}" && depth-- === 0) return [...cuts, index];
  }
  return undefined;
}

/** A character as it stands, a test of one character, or any number of any. */
export type Element = string | ((character: string) => boolean) | typeof ANY_RUN;
const ANY_RUN = null;

export function elementsOf(tokens: readonly Token[], fold: (text: string) => string): Element[] {
  const elements: Element[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    const first = index + (tokens[index + 1] === "!" ? 2 : 1);
    const close = token === "[" ? tokens.indexOf("]", first + 1) : -1;
    if (close >= 0) {
      elements.push(setOf(tokens.slice(first, close), first > index + 1, fold));
      index = close;
    } else {
      elements.push(token === "*" ? ANY_RUN : token === "?" ? () => true : literalOf(token));
    }
  }
  return elements;
}

function setOf(members: readonly Token[], negated: boolean, fold: (text: string) => string): Element {
  // No name spans two folders.
  if (members.includes("/")) return () => false;
  const code = (character: string): number => fold(character).codePointAt(0)!;
  const ranges: [number, number][] = [];
  for (let index = 0; index < members.length; index++) {
    const low = members[index];
    if (members[index + 1] === "-" && index + 2 < members.length) index += 2;
    ranges.push([code(literalOf(low)), code(literalOf(members[index]))]);
  }
  return (character) => negated !== ranges.some(([low, high]) => low <= code(character) && code(character) <= high);
}

/** Only the latest `*` is ever tried again, so no pattern takes exponential time. */
export function matches(elements: readonly Element[], name: string, fold: (text: string) => string): boolean {
  if (name.startsWith(".") && elements[0] !== ".") return false;
  const characters = [...name];
  let [at, next, run, runEnd] = [0, 0, -1, 0];
  while (at < characters.length) {
    const element = elements[next] as Element | undefined;
    if (element === ANY_RUN) [run, runEnd] = [++next, at];
    else if (typeof element === "string" ? fold(element) === fold(characters[at]) : element?.(characters[at])) {
      at++;
      next++;
    } else if (run < 0) return false;
    else [next, at] = [run, ++runEnd];
  }
  return elements.slice(next).every((element) => element === ANY_RUN);
}
