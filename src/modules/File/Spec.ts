/**
 * Joining and splitting paths, in this system's syntax. These functions work on text, and have no value for
 * failure. Perl: `File::Spec::Functions`.
 *
 * @module perlio/File/Spec
 * @group Reference
 */
import { checkString, flattened } from "../../base/arguments";
import { currentFolder } from "../../files/calls";
import { rawOfSystem, scriptName } from "../../sys/paths";
import { syntax } from "../../files/syntax";
import { toAbsolute, toRelative } from "../../files/syntax/relative";
import { temporaryFolder } from "../../files/temporaryFolder";

const current = (drive: string): string => scriptName(currentFolder(drive));
const listOf = (parts: readonly unknown[]): string[] => flattened(parts).map((part) => checkString("part", part));

/**
 * Returns a path without repeated separators and `.` parts. `a/..` is kept, since `a` may be a symbolic link; on Windows
 * it is removed. Perl: `canonpath`.
 *
 * @group File::Spec
 */
export function canonpath(path: string): string {
  return syntax.tidy(checkString("path", path));
}

/**
 * Joins directory names, and returns the path. `""` at the start is the root. Perl: `catdir`.
 *
 * @group File::Spec
 */
export function catdir(...parts: (string | readonly string[])[]): string {
  return syntax.joinFolders(listOf(parts));
}

/**
 * Joins directory names and a file name, and returns the path. Perl: `catfile`.
 *
 * @example
 * ```ts
 * import { catfile, splitdir } from "perlio/File/Spec";
 *
 * console.log(splitdir(catfile("logs/", "./2024", "app.log"))); // [ 'logs', '2024', 'app.log' ]
 * ```
 * @group File::Spec
 */
export function catfile(...parts: (string | readonly string[])[]): string {
  const names = listOf(parts);
  return syntax.joinFile(names.slice(0, -1), names.at(-1) ?? "");
}

/**
 * Joins the parts from {@link splitpath}, and returns the path. The volume is used only on Windows. Perl: `catpath`.
 *
 * @group File::Spec
 */
export function catpath(volume: string, directories: string, file = ""): string {
  return syntax.unsplit(
    checkString("volume", volume),
    checkString("directories", directories),
    checkString("file", file),
  );
}

/**
 * Returns the names between the separators of a path. For an absolute path the first is `""`. Perl: `splitdir`.
 *
 * @group File::Spec
 */
export function splitdir(directories: string): string[] {
  return checkString("directories", directories) === "" ? [] : directories.split(syntax.anySeparator);
}

/**
 * Returns the parts of a path as `[volume, directories, file]`. With `noFile`, the last name counts as a directory.
 * Perl: `splitpath`.
 *
 * @group File::Spec
 */
export function splitpath(
  path: string,
  noFile?: boolean | number,
): [volume: string, directories: string, file: string] {
  const [volume, directories, file] = syntax.split(checkString("path", path));
  return noFile ? [volume, directories + file, ""] : [volume, directories, file];
}

/**
 * Returns the absolute form of a path that is relative to `base`, by default the current directory. Symbolic links are
 * not resolved. If the current directory is needed and has been removed, it throws an {@link IOError}. Perl: `rel2abs`.
 *
 * @group File::Spec
 */
export function rel2abs(path: string, base?: string): string {
  return toAbsolute(syntax, checkString("path", path), checkString("base", base ?? ""), current);
}

/**
 * Returns `path` relative to `base`, by default the current directory. Symbolic links are not resolved. If the current
 * directory is needed and has been removed, it throws an {@link IOError}. Perl: `abs2rel`.
 *
 * @example
 * ```ts
 * import { abs2rel } from "perlio/File/Spec";
 *
 * console.log(abs2rel("/srv/www/img", "/srv/logs")); // ../www/img
 * ```
 * @group File::Spec
 */
export function abs2rel(path: string, base?: string): string {
  return toRelative(syntax, checkString("path", path), checkString("base", base ?? ""), current);
}

/** Returns whether a path is absolute. Perl: `file_name_is_absolute`. @group File::Spec */
export function file_name_is_absolute(path: string): boolean {
  return syntax.isAbsolute(checkString("path", path));
}

/** Returns `"."`, the name of the current directory. Perl: `curdir`. @group File::Spec */
export function curdir(): string {
  return ".";
}

/** Returns `".."`, the name of the parent directory. Perl: `updir`. @group File::Spec */
export function updir(): string {
  return "..";
}

/** Returns the name of the root directory. Perl: `rootdir`. @group File::Spec */
export function rootdir(): string {
  return syntax.separator;
}

/** Returns the name of the null device. Perl: `devnull`. @group File::Spec */
export function devnull(): string {
  return syntax.nullDevice;
}

/**
 * Returns the directory for temporary files: `$TMPDIR` if that is writable, or else the system's, or else the current
 * directory. Perl: `tmpdir`.
 *
 * @group File::Spec
 */
export function tmpdir(): string {
  return scriptName(temporaryFolder());
}

/** Returns the directories in `$PATH`. Perl: `path`. @group File::Spec */
export function path(): string[] {
  return syntax.searchPath(process.env.PATH).map((folder) => scriptName(rawOfSystem(folder)));
}
