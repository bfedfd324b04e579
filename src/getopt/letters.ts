// The parser of `getopts`.
import { emitWarning } from "../base/warnings";
import type { Option } from "./spec";
import { usageText, versionText } from "./usage";

/** Takes the options from the start of `args`, and returns whether there was no error. */
export function takeLetters(args: string[], letters: string, into: Record<string, unknown>): boolean {
  const takesValue = new Map(
    [...letters.matchAll(/([^\s:])\s*(:?)/gu)].map(([, letter, colon]) => [letter, colon !== ""]),
  );
  let succeeded = true;

  while (args.length > 0 && /^-./s.test(args[0])) {
    const argument = args.shift()!;
    if (argument === "--") break;
    const [letter] = argument.slice(1);
    const rest = argument.slice(1 + letter.length);

    if (takesValue.get(letter)) {
      const value = rest || args.shift();
      into[letter] = value;
      if (value === undefined) succeeded = false;
      continue;
    }
    if (takesValue.has(letter)) {
      into[letter] = true;
    } else if (argument === "--help" || argument === "--version") {
      // As in Perl, the program then goes on.
      emitWarning(argument === "--help" ? usageText([...takesValue].map(asOption)) : versionText());
      continue;
    } else {
      emitWarning(`Unknown option: ${letter}\n`);
      succeeded = false;
    }
    if (rest !== "") args.unshift(`-${rest}`);
  }
  return succeeded;
}

function asOption([letter, takesValue]: [string, boolean]): Pick<Option, "names" | "kind"> {
  return { names: [letter], kind: takesValue ? "valued" : "flag" };
}
