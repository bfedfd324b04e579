// Makes the RegExp for a pattern, and remembers the latest ones.
import { types } from "node:util";
import { wrongType } from "../base/arguments";
import { cached } from "../base/cache";
import { translate } from "./translate";

/** A pattern in Perl's syntax. */
export interface Pattern {
  text: string;
  flags: string;
}

/** The pattern behind each `RegExp` that was made here, so that such a `RegExp` is not translated a second time. */
const origins = new WeakMap<RegExp, Pattern>();

/** Reads a pattern as a program gives it. */
export function patternOf(given: string | RegExp): Pattern {
  if (typeof given === "string") return { text: given, flags: "" };
  if (!types.isRegExp(given)) throw wrongType("pattern", "a string or a RegExp", given);
  const origin = origins.get(given);
  if (origin) return origin;
  const { source, flags } = given;
  if (!source.includes("\\Q")) return { text: source, flags };
  // `source` escapes every slash, also between \Q and \E, where the backslash would be taken literally.
  return { text: source.replace(/\\./gs, (escape) => (escape === "\\/" ? "/" : escape)), flags };
}

/** One string that stands for a pattern in a cache. */
export const keyOf = ({ text, flags }: Pattern): string => `${flags}/${text}`;

export function patternOfKey(key: string): Pattern {
  const slash = key.indexOf("/");
  return { text: key.slice(slash + 1), flags: key.slice(0, slash) };
}

const compileKey = cached((key) => build(patternOfKey(key)));

/** Returns the `RegExp` for a pattern. It is shared, unless it has a `lastIndex` that matching changes. */
export function compile(pattern: Pattern): RegExp {
  const unknown = /[^adgimnsuxy]/u.exec(pattern.flags);
  if (unknown) throw badPattern(pattern, `the flag ${unknown[0]} is not supported`);
  const shared = compileKey(keyOf(pattern));
  if (!shared.global && !shared.sticky) return shared;
  const copy = new RegExp(shared);
  origins.set(copy, pattern);
  return copy;
}

function build(pattern: Pattern): RegExp {
  try {
    const { source, ignoreCase } = translate(pattern.text, pattern.flags);
    const kept = [..."dgy"].filter((flag) => pattern.flags.includes(flag)).join("");
    const regExp = new RegExp(source, `${kept}${ignoreCase ? "i" : ""}u`);
    origins.set(regExp, pattern);
    return regExp;
  } catch (error) {
    if ((error as Error).name !== "SyntaxError") throw error;
    // The engine's own message quotes the translation, which the program has never seen.
    throw badPattern(pattern, (error as Error).message.replace(/^Invalid regular expression: (\/.*\/\w*: )?/s, ""));
  }
}

function badPattern({ text, flags }: Pattern, reason: string): SyntaxError {
  return new SyntaxError(`invalid pattern /${text}/${flags}: ${reason}`);
}
