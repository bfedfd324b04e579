// `split(" ", …)`. One RegExp captures many fields at a time, which in V8 is twice as fast as a loop over the characters.

const ASCII_SPACE = String.raw`\t-\r `;
const UNICODE_SPACE = String.raw`${ASCII_SPACE}\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000`;
const WIDE = String.raw`\u0100-\uffff`;
const MOST_CAPTURES = 32;
const DECAY = 1 / 64;

class SpaceSplitter {
  /** The RegExp for each number of captures. */
  readonly #regExps: RegExp[] = [];
  /** About the most fields that recent texts had. Each capture costs time, and the lines of a file tend to be alike. */
  #expected = MOST_CAPTURES;

  /** `space` and `refused` are the contents of character classes. */
  constructor(
    private readonly space: string,
    private readonly refused: string,
  ) {}

  /** Returns all the fields of `text`, or `undefined` if it has a refused character. */
  fieldsOf(text: string): string[] | undefined {
    let fields: string[] | undefined;
    for (let start = 0, captures = Math.ceil(this.#expected); start < text.length; captures = MOST_CAPTURES) {
      const regExp = this.#regExpFor(captures);
      regExp.lastIndex = start;
      // Every part of it may be empty, so it always matches.
      const match = regExp.exec(text)!;
      let count = captures;
      while (count > 0 && match[count] === "") count--;
      start = regExp.lastIndex;
      if (count < captures && start < text.length) return undefined;
      if (fields) fields.push(...match.slice(1, count + 1));
      else fields = match.slice(1, count + 1);
    }
    fields ??= [];
    this.#learn(fields.length);
    return fields;
  }

  /** Too few captures cost a second match, which is worse than too many. So the number rises at once, and falls slowly. */
  #learn(count: number): void {
    this.#expected = Math.min(Math.max(count, this.#expected - DECAY, 1), MOST_CAPTURES);
  }

  #regExpFor(captures: number): RegExp {
    const { space, refused } = this;
    this.#regExps[captures] ??= new RegExp(`[${space}]*` + `([^${space}${refused}]*)[${space}]*`.repeat(captures), "y");
    return this.#regExps[captures];
  }
}

const forBytes = new SpaceSplitter(ASCII_SPACE, WIDE);
const forText = new SpaceSplitter(UNICODE_SPACE, "");

/** Returns the runs of characters between white space, which is Unicode's if `text` has a character above 0xFF. */
export function splitAtSpace(text: string): string[] {
  return forBytes.fieldsOf(text) ?? forText.fieldsOf(text)!;
}
