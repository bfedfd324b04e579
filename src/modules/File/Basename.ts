/**
 * The parts of a path. These functions work on the text alone, and do not fail. Perl: `File::Basename`.
 *
 * @module perlio/File/Basename
 * @group Reference
 */
import { types } from "node:util";
import { checkString, flattened } from "../../base/arguments";
import { syntax } from "../../files/syntax";
import { folderAndName, lastName, parentOf, withoutSuffixes } from "../../files/syntax/parts";

/**
 * Returns the last name in a path, even if separators follow it. Each of `suffixes`, which are plain strings, is removed
 * from its end, unless it is the whole name. Perl: `basename`.
 *
 * @example
 * ```ts
 * import { basename } from "perlio/File/Basename";
 *
 * console.log(basename("/usr/lib/"), basename("src/main.c", ".c")); // lib main
 * ```
 * @group File::Basename
 */
export function basename(path: string, ...suffixes: (string | readonly string[])[]): string {
  const name = lastName(syntax, checkString("path", path));
  const sources = flattened(suffixes).map((suffix) =>
    checkString("suffix", suffix).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"),
  );
  return withoutSuffixes(syntax, name, sources) || name;
}

/**
 * Returns a path without its last name, or `"."` if it has only one. Perl: `dirname`.
 *
 * @group File::Basename
 */
export function dirname(path: string): string {
  return parentOf(syntax, checkString("path", path));
}

/**
 * Returns the parts of a path as `[name, directory, suffix]`. The directory ends in a separator, and is `"./"` if the path
 * has none. Each of `suffixes`, a `RegExp` or its source, is tried once at the end of the name. Perl: `fileparse`.
 *
 * @example
 * ```ts
 * import { fileparse } from "perlio/File/Basename";
 *
 * console.log(fileparse("logs/app.1.gz", /\.[^.]+/)); // [ 'app.1', 'logs/', '.gz' ]
 * ```
 * @group File::Basename
 */
export function fileparse(
  path: string,
  ...suffixes: (string | RegExp | readonly (string | RegExp)[])[]
): [name: string, directory: string, suffix: string] {
  const [folder, whole] = folderAndName(syntax, checkString("path", path));
  const patterns = flattened(suffixes).map((suffix) =>
    types.isRegExp(suffix) ? suffix : checkString("suffix", suffix),
  );
  const name = withoutSuffixes(syntax, whole, patterns);
  return [name, folder, whole.slice(name.length)];
}
