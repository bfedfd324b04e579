// The language of `glob`, which is the C shell's: words, quotes, braces and wildcards.
import { hasSurrogate } from "../base/strings";
import type { PathSyntax } from "./syntax";

/** A character of a pattern. An escaped one has a backslash before it, and so equals no wildcard. */
export type Token = string;

const SPACE = /[ \t\n\v\f\r]/;

export const literalOf = (token: Token): string => (token[0] === "\\" && token.length > 1 ? token.slice(1) : token);

/**
 * Splits at white space, except in quotes or after a backslash. As in Perl, if a quote is not closed, the last word is
 * the whole pattern.
 */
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

/**
 * Yields a pattern for every choice in braces, from left to right. As in Perl, a brace that is not closed ends the
 * pattern.
 */
export function* alternativesOf(pattern: readonly Token[]): Generator<readonly Token[]> {
  const pending = [pattern];
  while (pending.length > 0) {
    const tokens = pending.pop()!;
    const open = tokens.indexOf("{");
    if (open < 0 || tokens.join("") === "{}") {
      yield tokens;
      continue;
    }
    const head = tokens.slice(0, open);
    const delimiters = delimitersOf(tokens, open);
    if (!delimiters) {
      yield head;
      continue;
    }
    for (let index = delimiters.length - 1; index > 0; index--) {
      pending.push([
        ...head,
        ...tokens.slice(delimiters[index - 1] + 1, delimiters[index]),
        ...tokens.slice(delimiters.at(-1)! + 1),
      ]);
    }
  }
}

/** The indexes of the brace at `open`, its commas and its closing brace, or `undefined` if it is not closed. */
function delimitersOf(tokens: readonly Token[], open: number): number[] | undefined {
  const delimiters = [open];
  for (let index = open + 1, depth = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (token === "[") index = Math.max(index, tokens.indexOf("]", index));
    else if (token === "{") depth++;
    else if (token === "," && depth === 0) delimiters.push(index);
    else if (token === "}" && depth-- === 0) return [...delimiters, index];
  }
  return undefined;
}

/** A literal character, a test of one character (`?` or `[…]`), or `*`. */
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
  // A set with a slash matches nothing, since no name contains one.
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

/** Returns the test of one name against `elements`. A leading dot is matched only by a dot in the pattern. */
export function matcherOf(elements: readonly Element[], fold: (text: string) => string): (name: string) => boolean {
  const folded = elements.map((element) => (typeof element === "string" ? fold(element) : element));
  return (name) => {
    if (name[0] === "." && elements[0] !== ".") return false;
    return matches(folded, hasSurrogate(name) ? [...name] : name, fold);
  };
}

/** After a mismatch only the latest `*` takes one more character, so no pattern needs exponential time. */
function matches(elements: readonly Element[], characters: ArrayLike<string>, fold: (text: string) => string): boolean {
  let position = 0;
  let next = 0;
  // The element after the latest `*`, and the end of the characters that this `*` has taken.
  let afterStar = -1;
  let starEnd = 0;
  while (position < characters.length) {
    const element = next < elements.length ? elements[next] : undefined;
    const character = characters[position];
    if (element === ANY_RUN) {
      next++;
      afterStar = next;
      starEnd = position;
    } else if (typeof element === "string" ? element === fold(character) : element?.(character)) {
      position++;
      next++;
    } else if (afterStar < 0) {
      return false;
    } else {
      starEnd++;
      position = starEnd;
      next = afterStar;
    }
  }
  while (next < elements.length && elements[next] === ANY_RUN) next++;
  return next === elements.length;
}
