// The part of `split` that needs the translator, and so is not loaded by `split(" ", …)`.
import { cached } from "../base/cache";
import { countCodePoints, isWide, unitsAt } from "../base/strings";
import { compile, keyOf, type Pattern, patternOf, patternOfKey } from "./compile";

/** The longest lookbehind that Perl allows. */
const MAX_LOOKBEHIND = 255;

const separatorOfKey = cached((key) => new Separator(patternOfKey(key)));
/** Saves making a key in the usual case. */
const separatorOfString = cached((text) => new Separator({ text, flags: "" }));

/**
 * Cuts at the first `cuts` matches. Returns the fields, with the captures between them. The last field may be empty. As
 * in Perl, text that cannot be bytes is matched by Unicode's rules.
 */
export function splitByPattern(given: string | RegExp, text: string, cuts: number): string[] {
  if (given === " ") {
    const leadingSpace = compile({ text: String.raw`^\s+`, flags: isWide(text) ? "u" : "" });
    return separatorOfString(String.raw`\s+`)
      .forText(text)
      .cut(text.replace(leadingSpace, ""), cuts);
  }
  const separator = typeof given === "string" ? separatorOfString(given) : separatorOfKey(keyOf(patternOf(given)));
  return separator.forText(text).cut(text, cuts);
}

/** A pattern that `split` cuts at. */
class Separator {
  /** What to give to JavaScript's own `split`, if that cuts as Perl's does. */
  readonly #plain: string | RegExp | undefined;
  readonly #regExp: RegExp;
  /** Whether the pattern may match nothing at a place where it could also match something, as `|,` and `,*?` do. */
  readonly #mayPreferEmpty: boolean;
  /** The expressions of `#nonEmptyAt`, by the number of characters before the match. */
  readonly #nonEmpty: RegExp[] = [];
  #unicode: Separator | undefined;

  constructor(private readonly pattern: Pattern) {
    const { text, flags } = pattern;
    // In Perl, `split /^/` cuts at every line.
    const translated = compile({ text, flags: text === "^" ? `${flags}m` : flags });
    const { source, ignoreCase } = translated;
    this.#regExp = new RegExp(source, ignoreCase ? "giu" : "gu");
    this.#mayPreferEmpty = /\||[*+?}]\?/.test(source);
    this.#plain = plainSeparator(this.#regExp);
  }

  /** This separator, or the same with Unicode's rules if `text` needs them. */
  forText(text: string): Separator {
    if (!isWide(text)) return this;
    this.#unicode ??= new Separator({ text: this.pattern.text, flags: `${this.pattern.flags}u` });
    return this.#unicode;
  }

  cut(text: string, cuts: number): string[] {
    if (this.#plain !== undefined && cuts === Infinity) return text.split(this.#plain);
    const fields: string[] = [];
    let start = 0;
    for (let count = 0; count < cuts && start < text.length; count++) {
      const match = this.#find(text, start);
      if (!match) break;
      fields.push(text.slice(start, match.index));
      for (let group = 1; group < match.length; group++) fields.push(match[group]);
      start = match.index + match[0].length;
    }
    fields.push(text.slice(start));
    return fields;
  }

  /** The first match from `start` on. As in Perl, an empty match at `start` itself does not count. */
  #find(text: string, start: number): RegExpExecArray | null {
    const match = this.#search(text, start);
    if (!match || match.index > start || match[0] !== "") return match;
    const longer = this.#mayPreferEmpty ? this.#nonEmptyAt(text, start) : null;
    return longer ?? this.#search(text, start + unitsAt(text, start));
  }

  #search(text: string, start: number): RegExpExecArray | null {
    this.#regExp.lastIndex = start;
    return this.#regExp.exec(text);
  }

  /**
   * A match of at least one character at `start`. A `RegExp` can refuse an empty match only by its distance from the
   * start of the string, so the text is cut shortly before `start`.
   */
  #nonEmptyAt(text: string, start: number): RegExpExecArray | null {
    const from = Math.max(0, start - MAX_LOOKBEHIND);
    const distance = countCodePoints(text.slice(from, start));
    const { source, flags } = this.#regExp;
    this.#nonEmpty[distance] ??= new RegExp(`(?:${source})(?<!^[^]{${distance}})`, flags.replace("g", "y"));
    const regExp = this.#nonEmpty[distance];
    regExp.lastIndex = start - from;
    const match = regExp.exec(text.slice(from));
    if (match) match.index = start;
    return match;
  }
}

/** Returns `regExp` if it never matches the empty string, or its text if that is fixed. In doubt it returns `undefined`. */
function plainSeparator(regExp: RegExp): string | RegExp | undefined {
  const { source, ignoreCase } = regExp;
  if (!ignoreCase && /^(?:[^\\^$.*+?()[\]{}|]|\\\W)+$/.test(source)) return source.replace(/\\(.)/gs, "$1");
  const hasAssertion = /\(\?<?[=!]|\\b|\$|(?<!\[)\^/.test(source);
  return hasAssertion || regExp.test("") ? undefined : regExp;
}
