// The escapes that mean the same inside and outside brackets: those for one character, and those for a set.
import { letterClass, type NamedSet, type SetRules, unicodeProperty } from "./namedSets";
import { type Scanner, untranslatable } from "./Scanner";

const LAST_CODE_POINT = 0x10ffff;
const CONTROLS: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, f: 12, r: 13, e: 27 };

/** Each way to write a character by its number, with the base of the digits. `\u` is JavaScript's. */
const NUMERIC: readonly [syntax: RegExp, base: number][] = [
  [/(?:x\{|u\{|N\{ *U\+) *([\da-fA-F_]*) *\}/y, 16],
  [/x(?!\{)([\da-fA-F]{0,2})/y, 16],
  [/u([\da-fA-F]{4})/y, 16],
  [/o\{ *([0-7_]+) *\}/y, 8],
  [/([0-7]{1,3})/y, 8],
];

/** Letters that have a meaning in Perl and have not been recognized as an escape that can be translated. */
const RESERVED = /[ABCFGKLNPRUXZcgklopuxz](?:\{[^}]*\}?)?/y;

/** Reads what follows a backslash, and returns a code point or a set. */
export function readEscape(scanner: Scanner, rules: SetRules): number | NamedSet {
  if (scanner.atEnd()) throw new SyntaxError("it ends in a backslash");
  return readSet(scanner, rules) ?? readCharacter(scanner);
}

function readSet(scanner: Scanner, rules: SetRules): NamedSet | undefined {
  const letter = scanner.take(/[dswhv]/iy)?.[0];
  if (letter) return { ...letterClass(letter.toLowerCase(), rules), negated: letter !== letter.toLowerCase() };
  const property = scanner.take(/([pP])(?:\{ *(\^?) *([^}]*)\}|([A-Za-z]))/y);
  if (!property) return undefined;
  const [, p, caret, longName, shortName] = property;
  const name = shortName ?? longName.trimEnd();
  return { ...unicodeProperty(name, rules.ignoreCase), negated: (p === "P") !== (caret === "^") };
}

function readCharacter(scanner: Scanner): number {
  const pair = scanner.take(/u(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})/iy);
  if (pair) return String.fromCharCode(parseInt(pair[1], 16), parseInt(pair[2], 16)).codePointAt(0)!;
  for (const [syntax, base] of NUMERIC) {
    const match = scanner.take(syntax);
    if (!match) continue;
    const code = parseInt(`0${match[1].replaceAll("_", "")}`, base);
    if (code > LAST_CODE_POINT) throw untranslatable(`\\${match[0]}, which is beyond Unicode,`);
    return code;
  }
  const control = scanner.take(/c([ -~])/y);
  if (control) return control[1].toUpperCase().charCodeAt(0) ^ 0x40;
  const named = scanner.take(/[abtnfre]/y);
  if (named) return CONTROLS[named[0]];
  const reserved = scanner.take(RESERVED);
  if (reserved) throw untranslatable(`\\${reserved[0]}`);
  return scanner.takeCodePoint();
}
