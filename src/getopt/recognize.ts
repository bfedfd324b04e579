// Finds the option that one argument names.
import type { Meaning, OptionTable } from "./OptionTable";
import type { Settings } from "./settings";

/** An argument that starts an option, cut into its parts. */
export interface Word {
  prefix: string;
  /** The option's name as a warning gives it. */
  name: string;
  /** The value after `=`, or after the letter with `bundling_values`. */
  value?: string | undefined;
  /** The text after the first letter of a bundle: more letters, or that letter's value. */
  tail?: string | undefined;
}

/** An option that is known, or the warning for one that is not. */
export type Recognized = Word & (Meaning | { problem: string });

/** Returns `undefined` for an argument that is no option. */
export function recognize(argument: string, table: OptionTable, settings: Settings): Recognized | undefined {
  const prefix = settings.prefix.exec(argument)?.[0];
  if (prefix === undefined || (argument === "-" && !table.get(""))) return undefined;
  const { singleDash } = settings;
  const word = cutAtEquals(prefix, argument.slice(prefix.length), settings);

  if (prefix !== "-" || singleDash === "name") {
    return settings.abbreviates && word.name !== ""
      ? abbreviated(word, table, settings)
      : exact(word, table.foldCase(word.name), table, settings);
  }
  const wholeName = table.foldCase(word.name);
  if (singleDash === "nameOrLetters" && wholeName.length > 1 && table.get(wholeName))
    return exact(word, wholeName, table, settings);

  const [letter = ""] = word.name;
  const rest = word.name.slice(letter.length) || undefined;
  const key = settings.ignoresCase === "always" ? letter.toLowerCase() : letter;
  if (singleDash !== "letterAndValue") return exact({ ...word, tail: rest }, key, table, settings);
  return exact({ ...word, value: rest }, key, table, settings);
}

function cutAtEquals(prefix: string, text: string, settings: Settings): Word {
  const takesEquals =
    settings.longPrefix.test(prefix) || (settings.equalsAfterAnyPrefix && settings.singleDash !== "letters");
  const equals = takesEquals ? text.indexOf("=", 1) : -1;
  return equals < 0 ? { prefix, name: text } : { prefix, name: text.slice(0, equals), value: text.slice(equals + 1) };
}

function abbreviated(word: Word, table: OptionTable, settings: Settings): Recognized {
  const start = table.foldCase(word.name);
  const names = table.completions(start);
  if (names.length > 1) return { ...word, problem: `Option ${start} is ambiguous (${names.join(", ")})` };
  return exact({ ...word, name: start }, names[0] ?? start, table, settings);
}

function exact(word: Word, key: string, table: OptionTable, settings: Settings): Recognized {
  const meaning = table.get(key);
  if (meaning) return { ...word, ...meaning, name: key };
  // Of a bundle, only the first letter is unknown. The others are tried next.
  const isBundle = settings.singleDash === "letters" && word.prefix.length === 1;
  const name = isBundle ? ([...word.name][0] ?? "") : word.name;
  const problem = name === "" ? `Missing option after ${word.prefix}` : `Unknown option: ${name}`;
  return { prefix: word.prefix, name, tail: isBundle ? word.tail : undefined, problem };
}
