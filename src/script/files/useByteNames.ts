import { argumentBytes } from "../../files/commandLine";
import { setByteNames, usesByteNames } from "../../sys/paths";
import { ARGV } from "../ARGV";

/**
 * Makes file names bytes, as they are in Perl, for the rest of the program. The names that the library gives, those in
 * `ARGV.files` too, are then byte strings. A string given as a path or in a command is bytes, or UTF-8 if it has a
 * character above 0xFF. URLs, {@link openText}, the whole-file functions and `perlio/promises` are not affected.
 *
 * @example
 * ```ts
 * import { glob, say, useByteNames } from "perlio";
 *
 * useByteNames();
 * for (const name of glob("*")) say(name, " is ", name.length, " bytes long");
 * ```
 * @group Scripts
 */
export function useByteNames(): void {
  if (usesByteNames()) return;
  setByteNames();
  // In place, since the script may hold the array already.
  for (const [index, name] of argumentBytes(ARGV.files).entries()) ARGV.files[index] = name;
}
