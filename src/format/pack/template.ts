// Parses a template into items.

import type { Item, Operation } from "./Item";
import { groupRepeats, measure } from "./measure";
import { type ByteOrder, numberType } from "./numbers";

const LETTERS = "aAZbBhHcCWUsSiIlLqQjJnNvVfdFwuxX@.%(";
const TAKE_BANG = "sSiIlLxXnNvV@.";
const TAKE_ORDER = "sSiIlLqQjJfFdDpP(";
const UNSUPPORTED = "pPD";

const MAX_DEPTH = 100;
const MAX_COUNT = 2 ** 31 - 1;
const MAX_GROUP_REPEATS = 2 ** 24;

const DIGITS = /\d*/y;
const MODIFIERS = /[!<>]*/y;
const STARTS_COUNT = /[\d*[]/;
const SPACE = /[\t-\r ,]/;

/** Throws for a mistake anywhere in the template, even in a part that would never run. */
export function parseTemplate(source: string, operation: Operation): Item[] {
  const items = new Parser(source, operation, 0).items(undefined);
  checkGroupRepeats(groupRepeats(items), operation);
  return items;
}

export function checkGroupRepeats(repeats: number, operation: Operation): void {
  if (repeats <= MAX_GROUP_REPEATS) return;
  throw new RangeError(`Groups are repeated more than ${MAX_GROUP_REPEATS} times in ${operation}`);
}

/** Parses one level of a template. What is in brackets goes to a parser of its own. */
class Parser {
  private at = 0;

  constructor(
    private readonly source: string,
    private readonly operation: Operation,
    private readonly depth: number,
  ) {}

  /** `order` is the byte order of the group around them. */
  items(order: ByteOrder | undefined): Item[] {
    if (this.depth > MAX_DEPTH) throw new RangeError(`Too deeply nested ()-groups in ${this.operation}`);
    const items: Item[] = [];
    while (this.skipBlanks() !== "") items.push(this.item(order));
    return items;
  }

  private item(outerOrder: ByteOrder | undefined): Item {
    const letter = this.letter();
    if (letter === "(" && STARTS_COUNT.test(this.peek())) throw this.mistake("()-group starts with a count");
    const group = letter === "(" ? this.upTo(")") : undefined;
    const modifiers = this.take(MODIFIERS);
    const bang = modifiers.includes("!");
    if (bang && !TAKE_BANG.includes(letter)) throw this.mistake(`'!' allowed only after types ${TAKE_BANG}`);
    const order = this.byteOrder(letter, modifiers, outerOrder);
    const items = group === undefined ? [] : this.nested(group, order);
    const counted = this.peek() === "*" ? "star" : STARTS_COUNT.test(this.peek()) ? "number" : "no";
    const count = counted === "no" ? 1 : this.count(outerOrder);
    return { letter, bang, counted, count, isLength: this.slash(), type: numberType(letter, bang, order), items };
  }

  private letter(): string {
    const letter = this.source[this.at++];
    if (LETTERS.includes(letter)) return letter;
    if (letter === "/" && this.operation === "unpack") throw this.mistake("'/' must follow a numeric type");
    if (UNSUPPORTED.includes(letter)) throw this.mistake(`Type '${letter}' is not supported`);
    throw this.mistake(`Invalid type '${letter}'`);
  }

  private byteOrder(letter: string, modifiers: string, outer: ByteOrder | undefined): ByteOrder | undefined {
    const own = modifiers.includes("<") ? "<" : modifiers.includes(">") ? ">" : undefined;
    if (own === undefined) return outer;
    if (!TAKE_ORDER.includes(letter)) throw this.mistake(`'${own}' allowed only after types ${TAKE_ORDER}`);
    if (own === "<" && modifiers.includes(">")) throw this.mistake(`Can't use both '<' and '>' after type '${letter}'`);
    if (outer && outer !== own) throw this.mistake(`Can't use '${own}' in a group with different byte-order`);
    return own;
  }

  /** A `*` counts as 1 here. */
  private count(order: ByteOrder | undefined): number {
    const count = this.takeChar("*") ? 1 : this.takeChar("[") ? this.bracketed(order) : Number(this.take(DIGITS));
    if (count > MAX_COUNT) throw new RangeError(`Repeat count overflow in ${this.operation}: at most ${MAX_COUNT}`);
    return count;
  }

  private bracketed(order: ByteOrder | undefined): number {
    const inside = this.upTo("]");
    if (!/^\d/.test(inside)) return measure(this.nested(inside, order), this.operation);
    if (/\D/.test(inside)) throw this.mistake("Malformed integer in []");
    return Number(inside);
  }

  private slash(): boolean {
    if (this.skipBlanks() !== "/") return false;
    this.at++;
    if (STARTS_COUNT.test(this.peek())) throw this.mistake("'/' does not take a repeat count");
    return true;
  }

  private nested(source: string, order: ByteOrder | undefined): Item[] {
    return new Parser(source, this.operation, this.depth + 1).items(order);
  }

  /** Takes the text up to the bracket that closes the one just passed. */
  private upTo(closer: string): string {
    const start = this.at;
    const awaited = [closer];
    while (awaited.length > 0) {
      const char = this.skipBlanks();
      if (char === "") throw this.mistake(`No group ending character '${awaited.at(-1)}' found`);
      if (char === "(" || char === "[") awaited.push(char === "(" ? ")" : "]");
      else if ((char === ")" || char === "]") && char !== awaited.pop()) throw this.mistake("Mismatched brackets");
      this.at++;
    }
    return this.source.slice(start, this.at - 1);
  }

  /** Passes white space, commas and comments. Returns the character after them, or "" at the end. */
  private skipBlanks(): string {
    for (;;) {
      const char = this.peek();
      if (char === "#") this.at = this.source.indexOf("\n", this.at) + 1 || this.source.length;
      else if (SPACE.test(char)) this.at++;
      else return char;
    }
  }

  private peek(): string {
    return this.source.charAt(this.at);
  }

  private takeChar(char: string): boolean {
    const found = this.peek() === char;
    if (found) this.at++;
    return found;
  }

  private take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const text = pattern.exec(this.source)?.[0] ?? "";
    this.at += text.length;
    return text;
  }

  private mistake(message: string): SyntaxError {
    return new SyntaxError(`${message} in ${this.operation}`);
  }
}
