/**
 * Command-line options with long names, as in `--verbose` and `--out=file`. Perl: `Getopt::Long`. See
 * [Options, patterns and times](../../../docs/options.md).
 *
 * @module perlio/Getopt/Long
 * @group Reference
 */
import { checkString, wrongType } from "../../base/arguments";
import { type Fallbacks, getOptions } from "../../getopt/getOptions";
import { changesFor, defaultSettings, type Settings } from "../../getopt/settings";
import type { OptionSpecs } from "../../getopt/types";
import { usageText, versionText } from "../../getopt/usage";
import { ARGV, STDOUT } from "../../script";

export type { OptionSpecs };

let settings = defaultSettings();

/**
 * Takes the options out of `ARGV.files`, and stores their values in `into`. Returns `true`, or `false` after a warning for
 * each mistake in the command line. A bad spec throws a `TypeError`. Perl: `GetOptions`.
 *
 * | Spec | Command line | Value |
 * | --- | --- | --- |
 * | `"quiet\|q"` | `--quiet`, `-q` | `true` |
 * | `"color!"` | `--color`, `--no-color` | `true`, `false` |
 * | `"verbose+"` | `--verbose --verbose` | `2` |
 * | `"out=s"` | `--out file`, `--out=file` | a string |
 * | `"keep=i"`, `"mode=o"`, `"rate=f"` | `--keep 5`, `--mode 0755`, `--rate 1.5` | a number |
 * | `"level:i"` | `--level`, `--level 3` | `0`, `3` |
 * | `"tag=s@"` | `--tag a --tag b` | an array |
 * | `"define=s%"` | `--define os=linux` | an object |
 *
 * @param into - Holds the defaults, and gets each value under the first name of its spec. In TypeScript, a name that is
 * not one of its members is a type error.
 * @param specs - A function after a spec is called with the name and the value, which is then not stored. A function
 * after `"<>"` is called with each argument that is no option.
 *
 * @example
 * ```ts
 * import { ARGV, die } from "perlio";
 * import { GetOptions } from "perlio/Getopt/Long";
 *
 * ARGV.files = ["-v", "app.log", "--keep=3"];
 * const options = { verbose: false, keep: 5 };
 * GetOptions(options, "verbose|v", "keep=i") || die("usage: rotate [-v] [--keep N] FILE\n");
 * console.log(options, ARGV.files); // { verbose: true, keep: 3 } [ 'app.log' ]
 * ```
 * @group Getopt::Long
 */
export function GetOptions<Into extends object, const Specs extends readonly unknown[]>(
  into: Into,
  ...specs: OptionSpecs<Into, Specs>
): boolean {
  return parse(ARGV.files, into, specs);
}

/**
 * Like {@link GetOptions}, but takes the options out of `args`. Returns `true`, or `false` after a warning for each
 * mistake. Perl: `GetOptionsFromArray`.
 *
 * @group Getopt::Long
 */
export function GetOptionsFromArray<Into extends object, const Specs extends readonly unknown[]>(
  args: string[],
  into: Into,
  ...specs: OptionSpecs<Into, Specs>
): boolean {
  return parse(args, into, specs);
}

/**
 * Changes how later calls read a command line, with words such as `"bundling"`, `"no_ignore_case"` and `"pass_through"`.
 * Returns the previous settings, which may be passed in to restore them. An unknown word throws a `TypeError`, and changes
 * nothing. Perl: `Getopt::Long::Configure`.
 *
 * @example
 * ```ts
 * import { Configure, GetOptionsFromArray } from "perlio/Getopt/Long";
 *
 * Configure("bundling");
 * const options = { verbose: 0, jobs: 1 };
 * GetOptionsFromArray(["-vvj4"], options, "verbose|v+", "jobs|j=i");
 * console.log(options); // { verbose: 2, jobs: 4 }
 * ```
 * @group Getopt::Long
 */
export function Configure(...words: (string | SavedSettings)[]): SavedSettings {
  const changes = words.map((word) => saved.get(word as SavedSettings) ?? changesFor(word as string));
  const previous: SavedSettings = { [Symbol.toStringTag]: "SavedSettings" };
  saved.set(previous, settings);
  for (const change of changes) settings = { ...settings, ...change };
  return previous;
}

/**
 * The settings that {@link Configure} has replaced. It is only for passing back to that function.
 *
 * @group Types
 */
export interface SavedSettings {
  /** @hidden */
  readonly [Symbol.toStringTag]: "SavedSettings";
}

const saved = new WeakMap<SavedSettings, Settings>();

function parse(args: string[], into: object, specs: readonly unknown[]): boolean {
  if (!Array.isArray(args)) throw wrongType("args", "an array", args);
  for (const argument of args) checkString("an argument", argument);
  if (typeof into !== "object" || into === null || Array.isArray(into)) throw wrongType("into", "an object", into);
  const fallbacks: Fallbacks = {
    ...(settings.autoVersion && { version: () => printAndExit(versionText()) }),
    ...(settings.autoHelp && { "help|?": (declared) => printAndExit(usageText(declared)) }),
  };
  return getOptions(args, into as Record<string, unknown>, specs, settings, fallbacks);
}

function printAndExit(text: string): never {
  STDOUT.printf("%s", text);
  process.exit(0);
}
