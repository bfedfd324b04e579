import { unitsAt } from "../base/strings";

/** A cursor in a pattern. The methods take sticky expressions, which match only at the cursor. */
export class Scanner {
  #index = 0;

  constructor(private readonly text: string) {}

  atEnd(): boolean {
    return this.#index === this.text.length;
  }

  /** Moves past `token` and returns its match, or stays and returns `undefined`. */
  take(token: RegExp): RegExpExecArray | undefined {
    token.lastIndex = this.#index;
    const match = token.exec(this.text);
    if (match) this.#index = token.lastIndex;
    return match ?? undefined;
  }

  /** Moves past one character, and returns its code point. */
  takeCodePoint(): number {
    const code = this.text.codePointAt(this.#index)!;
    this.#index += unitsAt(this.text, this.#index);
    return code;
  }
}

/** The error for a part of Perl's syntax that a `RegExp` cannot express. */
export function untranslatable(what: string): SyntaxError {
  return new SyntaxError(`${what} cannot be translated to a RegExp`);
}
