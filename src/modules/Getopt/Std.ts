/**
 * Command-line options of one letter, as in `-v` and `-o file`. Perl: `Getopt::Std`. See
 * [Options, patterns and times](../../../docs/options.md).
 *
 * @module perlio/Getopt/Std
 * @group Reference
 */
import { checkString, wrongType } from "../../base/arguments";
import { takeLetters } from "../../getopt/letters";
import type { OptionLetters } from "../../getopt/types";
import { ARGV } from "../../script";

export type { OptionLetters };

/**
 * Takes the options from the start of `ARGV.files`, and stores their values in `into`. It stops at `--` or at the first
 * argument that is no option. Returns `true`, or `false` if a letter is unknown, which is also a warning, or if a value is
 * missing. Perl: `getopts`.
 *
 * @param letters - The options. A letter with `:` after it takes a string. Any other is a flag, and is stored as `true`.
 * @param into - Holds the defaults. In TypeScript, a letter that is not one of its members is a type error.
 *
 * @example
 * ```ts
 * import { ARGV, die } from "perlio";
 * import { getopts } from "perlio/Getopt/Std";
 *
 * ARGV.files = ["-vo", "out.txt", "in.txt"];
 * const options = { v: false, o: "-" };
 * getopts("vo:", options) || die("usage: convert [-v] [-o FILE] FILE\n");
 * console.log(options, ARGV.files); // { v: true, o: 'out.txt' } [ 'in.txt' ]
 * ```
 * @group Getopt::Std
 */
export function getopts<Into extends object, Letters extends string>(
  letters: OptionLetters<Into, Letters>,
  into: Into,
): boolean {
  checkString("letters", letters);
  if (typeof into !== "object" || into === null) throw wrongType("into", "an object", into);
  return takeLetters(ARGV.files, letters, into as Record<string, unknown>);
}
