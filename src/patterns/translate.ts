// Translates a pattern from Perl's syntax to that of a RegExp with the flag u. The flags m, s and x are applied here.
import { ANY_CHARACTER, CharacterSet } from "./CharacterSet";
import { readEscape } from "./escapes";
import { type Modifiers, NO_MODIFIERS, withFlags } from "./modifiers";
import { letterClass, VERTICAL_SPACE } from "./namedSets";
import { quotemeta } from "./quotemeta";
import { Scanner, untranslatable } from "./Scanner";

const raw = String.raw;

const END_OF_LAST_LINE = raw`(?=\n?$)`;
const END_OF_ANY_LINE = raw`(?=\n|$)`;
/** No line starts after the newline that ends the text. */
const START_OF_ANY_LINE = raw`(?:^|(?<=\n)(?!$))`;
const NOT_NEWLINE = raw`[^\n]`;
/** The lookahead keeps backtracking from taking half of a CRLF. */
const LINE_BREAK = raw`(?:\r\n|(?!\r\n)[${VERTICAL_SPACE}])`;
/** V8 also tries the position inside a surrogate pair, where every negative assertion holds. This rules it out. */
const NOT_INSIDE_PAIR = `(?=${ANY_CHARACTER}|$)`;
const ANCHORS: Readonly<Record<string, string>> = { A: "^", z: "$", Z: END_OF_LAST_LINE };

const COMMENTS = /(?:\(\?#[^)]*\))+/y;
const COMMENTS_AND_SPACE = /(?:\(\?#[^)]*\)|#[^\n]*|\p{Pattern_White_Space})+/uy;
const QUANTIFIER = /[*+?]|\{[ \t]*(?:\d+[ \t]*(?:,[ \t]*\d*)?|,[ \t]*\d+)[ \t]*\}/y;

/** Returns the source of the `RegExp`, and whether it needs the flag `i`. Throws a `SyntaxError` that gives the reason. */
export function translate(pattern: string, flags: string): { source: string; ignoreCase: boolean } {
  const unquoted = expandQuotes(pattern);
  const modifiers = withFlags(NO_MODIFIERS, flags);
  // The flag i of a RegExp covers the whole pattern, and takes bytes above 0x7F for Latin-1 letters. So each letter is
  // written in both cases instead, unless the pattern needs Unicode's rules or has a backreference.
  const translator = new Translator(unquoted, modifiers, true);
  const source = translator.translate();
  if (translator.prefersFlagI && !translator.hasCaseSensitivePart) {
    return { source: new Translator(unquoted, modifiers, false).translate(), ignoreCase: true };
  }
  if (translator.needsFlagI) throw untranslatable("a backreference with (?i) on only a part of the pattern");
  return { source, ignoreCase: false };
}

/** Replaces each `\Q…\E` with its quoted text. */
function expandQuotes(pattern: string): string {
  return pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (escape, quoted?: string) => {
    if (quoted !== undefined) return quotemeta(quoted);
    return escape === raw`\E` ? "" : escape;
  });
}

class Translator {
  hasCaseSensitivePart = false;
  prefersFlagI = false;
  needsFlagI = false;
  readonly #scanner: Scanner;
  #modifiers: Modifiers;
  /** The number of capture groups that have been opened. */
  #captures = 0;

  constructor(
    pattern: string,
    modifiers: Modifiers,
    private readonly writesBothCases: boolean,
  ) {
    this.#scanner = new Scanner(pattern);
    this.#modifiers = modifiers;
  }

  translate(): string {
    const source = this.#alternatives();
    if (!this.#scanner.atEnd()) throw new SyntaxError("a ) has no (");
    return source;
  }

  /** Takes the next token, after any comments and ignored white space. */
  #take(token: RegExp): RegExpExecArray | undefined {
    this.#scanner.take(this.#modifiers.extended ? COMMENTS_AND_SPACE : COMMENTS);
    return this.#scanner.take(token);
  }

  /** Translates up to the `)` of the current group, or to the end. */
  #alternatives(): string {
    let source = "";
    while (!this.#take(/(?=\))|$/y)) {
      if (this.#take(/\|/y)) source += "|";
      else if (this.#takeModifiers(/\(\?(\^?)([imsxnau]*)(?:-([imsxn]*))?\)/y)) continue;
      else source += this.#quantified();
    }
    return source;
  }

  #takeModifiers(syntax: RegExp): boolean {
    const match = this.#take(syntax);
    if (match) this.#modifiers = withFlags(match[1] ? NO_MODIFIERS : this.#modifiers, match[2], match[3]);
    return match !== undefined;
  }

  #quantified(): string {
    const assertion = this.#assertion();
    const atom = assertion ?? this.#atom();
    const count = this.#take(QUANTIFIER)?.[0];
    if (count === undefined) return atom;
    if (this.#take(/\+/y)) throw untranslatable(`the possessive quantifier ${count}+`);
    const lazy = this.#take(/\?/y) ? "?" : "";
    const extra = this.#take(QUANTIFIER)?.[0];
    if (extra) throw new SyntaxError(`the quantifier ${extra} follows another`);
    const quantifier = count.replace(/[ \t]/g, "").replace("{,", "{0,") + lazy;
    // A RegExp refuses a quantifier directly after an assertion.
    return assertion === undefined ? atom + quantifier : `(?:${atom})${quantifier}`;
  }

  /** Translates what matches a position and no character, if that comes next. */
  #assertion(): string | undefined {
    const { multiline } = this.#modifiers;
    if (this.#take(/\^/y)) return multiline ? START_OF_ANY_LINE : "^";
    if (this.#take(/\$/y)) return multiline ? END_OF_ANY_LINE : END_OF_LAST_LINE;
    const anchor = this.#take(/\\([AzZ])/y);
    if (anchor) return ANCHORS[anchor[1]];
    const boundary = this.#take(/\\[bB](\{[^}]*\}?)?/y);
    if (boundary?.[1]) throw untranslatable(boundary[0]);
    if (boundary)
      return boundary[0] === raw`\b` ? this.#wordBoundary() : `(?!${this.#wordBoundary()})${NOT_INSIDE_PAIR}`;
    const opening = this.#take(/\(\?<?[=!]/y)?.[0];
    if (opening === undefined) return undefined;
    return this.#restOfGroup(opening, this.#modifiers) + (opening.endsWith("!") ? NOT_INSIDE_PAIR : "");
  }

  #wordBoundary(): string {
    if (!this.#modifiers.unicode) return raw`\b`;
    const word = `[${letterClass("w", this.#modifiers).members}]`;
    return `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`;
  }

  #atom(): string {
    const stray = this.#take(/[*+?]/y);
    if (stray) throw new SyntaxError(`the quantifier ${stray[0]} follows nothing`);
    if (this.#take(/\./y)) return this.#modifiers.dotAll ? ANY_CHARACTER : NOT_NEWLINE;
    if (this.#take(/\\N(?!\{(?![\d, \t]+\}))/y)) return NOT_NEWLINE;
    if (this.#take(/\\R/y)) return LINE_BREAK;
    return this.#backreference() ?? this.#group() ?? this.#character();
  }

  #backreference(): string | undefined {
    const target = this.#namedTarget() ?? this.#numberedTarget();
    if (target === undefined) return undefined;
    if (this.#modifiers.ignoreCase) {
      this.needsFlagI = true;
      this.prefersFlagI = true;
    } else {
      this.hasCaseSensitivePart = true;
    }
    // The group keeps a digit that follows from becoming part of the number.
    return `(?:\\${target})`;
  }

  #namedTarget(): string | undefined {
    const match = this.#take(/(?:\\k[<'{]|\\g\{|\(\?P=) *([A-Za-z_]\w*) *[>'})]/y);
    return match && `k<${match[1]}>`;
  }

  #numberedTarget(): number | undefined {
    const explicit = this.#take(/\\g(?:\{ *(-?\d+) *\}|(-?\d+))/y);
    if (explicit) {
      const given = Number(explicit[1] ?? explicit[2]);
      const number = given < 0 ? this.#captures + 1 + given : given;
      if (number < 1) throw new SyntaxError(`${explicit[0]} refers to no group`);
      return number;
    }
    // From \10 on, the digits are a character in octal unless there have been that many groups.
    const number = Number(this.#take(/(?=\\([1-9]\d*))/y)?.[1]);
    if (!(number < 10 || number <= this.#captures)) return undefined;
    this.#take(/\\\d+/y);
    return number;
  }

  #group(): string | undefined {
    const outer = this.#modifiers;
    if (this.#takeModifiers(/\(\?(\^?)([imsxnau]*)(?:-([imsxn]*))?:/y)) return this.#restOfGroup("(?:", outer);
    const name = this.#take(/\(\?(?:P?<|')([A-Za-z_]\w*)[>']/y)?.[1];
    if (name === undefined) {
      const unknown = this.#take(/\(\?\??.?|\(\*\w*/sy);
      if (unknown) throw untranslatable(`the group ${unknown[0]}…)`);
      if (!this.#take(/\(/y)) return undefined;
      if (outer.noCapture) return this.#restOfGroup("(?:", outer);
    }
    this.#captures++;
    return this.#restOfGroup(name === undefined ? "(" : `(?<${name}>`, outer);
  }

  /** Translates a group after its opening, and then goes back to the modifiers that hold outside it. */
  #restOfGroup(opening: string, outer: Modifiers): string {
    const body = this.#alternatives();
    if (!this.#take(/\)/y)) throw new SyntaxError("a ( is not closed");
    this.#modifiers = outer;
    return `${opening}${body})`;
  }

  #character(): string {
    const { ignoreCase, unicode } = this.#modifiers;
    const set = this.#characterSet();
    if (ignoreCase) {
      const isText = unicode || set.isWide();
      this.prefersFlagI ||= isText;
      if (this.writesBothCases) set.addOtherCases(isText ? "unicode" : "ascii");
    } else {
      this.hasCaseSensitivePart = true;
    }
    return set.toSource();
  }

  #characterSet(): CharacterSet {
    if (this.#take(/\[/y)) return CharacterSet.read(this.#scanner, this.#modifiers, this.#modifiers.extended > 1);
    if (this.#take(/\\/y)) return CharacterSet.of(readEscape(this.#scanner, this.#modifiers));
    return CharacterSet.of(this.#scanner.takeCodePoint());
  }
}
