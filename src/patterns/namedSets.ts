// The sets of characters that have a name in a pattern: \d and its kin, POSIX classes, and Unicode properties.
import { untranslatable } from "./Scanner";

/** A set, as text that can stand between the brackets of a `RegExp`. */
export interface NamedSet {
  members: string;
  /** The same for all other characters, if there is a way to write that. */
  others?: string;
  /** Whether the pattern asks for the characters outside the set, as `\D` does. */
  negated?: boolean;
}

/** The flags that decide what a set holds. */
export interface SetRules {
  unicode: boolean;
  ignoreCase: boolean;
}

const raw = String.raw;
const property = (name: string): NamedSet => ({ members: raw`\p{${name}}`, others: raw`\P{${name}}` });

const HORIZONTAL_SPACE = raw`\t\p{Zs}`;
export const VERTICAL_SPACE = raw`\n-\r\x85\u2028\u2029`;
const VISIBLE = raw`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Co}`;

const POSIX_CLASSES: Readonly<Record<string, [ascii: NamedSet, unicode: NamedSet]>> = {
  alnum: [{ members: "0-9A-Za-z" }, { members: raw`\p{Alphabetic}\p{Nd}` }],
  alpha: [{ members: "A-Za-z" }, property("Alphabetic")],
  ascii: [{ members: raw`\x00-\x7f` }, { members: raw`\x00-\x7f` }],
  blank: [{ members: raw`\t ` }, { members: HORIZONTAL_SPACE }],
  cntrl: [{ members: raw`\x00-\x1f\x7f` }, property("Cc")],
  digit: [{ members: raw`\d`, others: raw`\D` }, property("Nd")],
  graph: [{ members: "!-~" }, { members: VISIBLE }],
  lower: [{ members: "a-z" }, property("Lowercase")],
  print: [{ members: " -~" }, { members: raw`${VISIBLE}\p{Zs}` }],
  punct: [{ members: raw`!-/:-@\[-\x60{-~` }, { members: raw`\p{P}$+<=>\^\x60|~` }],
  space: [{ members: raw`\t-\r `, others: raw`\x00-\x08\x0e-\x1f!-\u{10ffff}` }, property("White_Space")],
  upper: [{ members: "A-Z" }, property("Uppercase")],
  word: [{ members: raw`\w`, others: raw`\W` }, { members: raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}` }],
  xdigit: [{ members: "0-9A-Fa-f" }, property("Hex_Digit")],
};

/** The set of `[:name:]`. */
export function posixClass(name: string, { unicode, ignoreCase }: SetRules): NamedSet {
  if (!Object.hasOwn(POSIX_CLASSES, name)) throw new SyntaxError(`[:${name}:] is not a POSIX class`);
  if (ignoreCase && (name === "lower" || name === "upper")) return unicode ? property("Cased") : POSIX_CLASSES.alpha[0];
  return POSIX_CLASSES[name][unicode ? 1 : 0];
}

/** The set of `\d`, `\s`, `\w`, `\h` or `\v`, by its letter. As in Perl, the last two do not depend on the flags. */
export function letterClass(letter: string, rules: SetRules): NamedSet {
  if (letter === "h") return { members: HORIZONTAL_SPACE };
  if (letter === "v") return { members: VERTICAL_SPACE };
  return posixClass(letter === "d" ? "digit" : letter === "s" ? "space" : "word", rules);
}

/** The set of `\p{name}`. Perl also takes the name of a POSIX class or of a script alone, and `Is` before any name. */
export function unicodeProperty(name: string, ignoreCase: boolean): NamedSet {
  const bare = name.replace(/^Is_?/, "");
  const lowerCase = bare.toLowerCase();
  if (lowerCase === "punct") return property("P");
  if (Object.hasOwn(POSIX_CLASSES, lowerCase)) return posixClass(lowerCase, { unicode: true, ignoreCase });
  if (bare === "L&" || (ignoreCase && /^L[lut]$/.test(bare))) return property("LC");
  const known = [bare.replace(/ *[:=] */, "="), `Script_Extensions=${bare}`].find(isProperty);
  if (known === undefined) throw untranslatable(raw`the property \p{${name}}`);
  return property(known);
}

function isProperty(name: string): boolean {
  try {
    new RegExp(raw`\p{${name}}`, "u");
    return true;
  } catch {
    return false;
  }
}
