// What one character of the text may be: a literal, an escape such as \d, or a class in brackets.
import { readEscape } from "./escapes";
import { type NamedSet, posixClass, type SetRules } from "./namedSets";
import type { Scanner } from "./Scanner";

export const ANY_CHARACTER = String.raw`[\s\S]`;

/** The last code point that has another case, in ASCII and in Unicode. */
const LAST_CASED = { ascii: 0x7a, unicode: 0x1e943 };

type Range = [first: number, last: number];

export class CharacterSet {
  readonly #ranges: Range[] = [];
  readonly #named: NamedSet[] = [];

  constructor(private readonly negated = false) {}

  static of(member: number | NamedSet): CharacterSet {
    const set = new CharacterSet(typeof member !== "number" && member.negated);
    set.#add(typeof member === "number" ? member : { members: member.members });
    return set;
  }

  /** Reads a class after its `[`. With `skipsBlanks`, which is the flag `xx`, spaces and tabs in it mean nothing. */
  static read(scanner: Scanner, rules: SetRules, skipsBlanks: boolean): CharacterSet {
    const take = (token: RegExp): boolean => {
      if (skipsBlanks) scanner.take(/[ \t]+/y);
      return scanner.take(token) !== undefined;
    };
    const readMember = (): number | NamedSet => {
      if (take(/\\/y)) return readEscape(scanner, rules);
      if (scanner.atEnd()) throw new SyntaxError("a [ is not closed");
      const posix = scanner.take(/\[:(\^?)([a-z]+):\]/y);
      return posix ? { ...posixClass(posix[2], rules), negated: posix[1] === "^" } : scanner.takeCodePoint();
    };

    const set = new CharacterSet(take(/\^/y));
    // A ] that comes first is a member.
    do {
      const first = readMember();
      if (typeof first === "number" && take(skipsBlanks ? /-(?![ \t]*\])/y : /-(?!\])/y)) {
        set.#addRange(first, readMember());
      } else {
        set.#add(first);
        if (typeof first !== "number" && take(/-/y)) set.#add(HYPHEN);
      }
    } while (!take(/\]/y));
    return set;
  }

  /** Whether the set names a character above 0xFF, which shows that the pattern is for text and not for bytes. */
  isWide(): boolean {
    return this.#ranges.some(([, last]) => last > 0xff);
  }

  /** Adds the other case of each letter. */
  addOtherCases(alphabet: keyof typeof LAST_CASED): void {
    for (const [first, last] of [...this.#ranges]) {
      for (let code = first; code <= Math.min(last, LAST_CASED[alphabet]); code++) {
        for (const other of otherCases(code)) if (other < first || other > last) this.#add(other);
      }
    }
  }

  /** The set in the syntax of a `RegExp` with the flag `u`. A quantifier may follow it. */
  toSource(): string {
    const [only] = this.#ranges;
    const isLiteral = !this.negated && this.#named.length === 0 && this.#ranges.length === 1 && only[0] === only[1];
    if (isLiteral) return literal(only[0], /[\\^$.*+?()[\]{}|]/);

    let members = this.#ranges.map(rangeSource).join("");
    const complemented: string[] = [];
    for (const { members: inside, others, negated } of this.#named) {
      if (negated && others === undefined) complemented.push(inside);
      else members += negated ? others : inside;
    }
    if (complemented.length === 0) return `[${this.negated ? "^" : ""}${members}]`;
    // Brackets cannot nest, so a set such as [a[:^alpha:]] is tested with lookaheads.
    const isOutside = `(?![${members}])${complemented.map((inside) => `(?=[${inside}])`).join("")}`;
    return `(?:${this.negated ? isOutside : `(?!${isOutside})`}${ANY_CHARACTER})`;
  }

  #add(member: number | NamedSet): void {
    if (typeof member === "number") this.#ranges.push([member, member]);
    else this.#named.push(member);
  }

  /** As in Perl, the hyphen of `a-\d` is itself a member. */
  #addRange(first: number, last: number | NamedSet): void {
    if (typeof last !== "number") for (const member of [first, HYPHEN, last]) this.#add(member);
    else if (first <= last) this.#ranges.push([first, last]);
    else throw new SyntaxError(`the range ${String.fromCodePoint(first, HYPHEN, last)} is out of order`);
  }
}

const HYPHEN = 0x2d;

function otherCases(code: number): number[] {
  const character = String.fromCodePoint(code);
  const cases = [character.toLowerCase(), character.toUpperCase()];
  return cases.filter((other) => other.length === character.length).map((other) => other.codePointAt(0)!);
}

function rangeSource([first, last]: Range): string {
  const special = /[\\^[\]-]/;
  return first === last ? literal(first, special) : `${literal(first, special)}-${literal(last, special)}`;
}

/** Two lone surrogates are escaped, since side by side they would be read as one character. */
function literal(code: number, special: RegExp): string {
  const character = String.fromCodePoint(code);
  if (!character.isWellFormed()) return `\\u{${code.toString(16)}}`;
  return special.test(character) ? `\\${character}` : character;
}
