/**
 * Putting paths together and taking them apart, in this system's syntax. Perl: `File::Spec::Functions`.
 *
 * @module perlio/File/Spec
 * @group For ported scripts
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
 * A path without the separators and dots that say nothing. `a/..` stays, except on Windows, since `a` may be a link.
 *
 * @group File::Spec
 */
export function canonpath(path: string): string {
  return syntax.tidy(checkString("path", path));
}

/**
 * Joins folders into a path. `""` at the start is the root.
 *
 * @group File::Spec
 */
export function catdir(...parts: (string | readonly string[])[]): string {
  return syntax.joinFolders(listOf(parts));
}

/**
 * Joins folders and a last name into a path.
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
 * Joins what {@link splitpath} has cut. The volume counts only on Windows.
 *
 * @group File::Spec
 */
export function catpath(volume: string, folders: string, file = ""): string {
  return syntax.unsplit(checkString("volume", volume), checkString("folders", folders), checkString("file", file));
}

/**
 * Cuts a path at every separator, so an absolute one starts with `""`.
 *
 * @group File::Spec
 */
export function splitdir(folders: string): string[] {
  return checkString("folders", folders) === "" ? [] : folders.split(syntax.anySeparator);
}

/**
 * Cuts a path into `[volume, folders, file]`. With `noFile` the last name counts as a folder.
 *
 * @group File::Spec
 */
export function splitpath(path: string, noFile?: boolean | number): [volume: string, folders: string, file: string] {
  const [volume, folders, file] = syntax.split(checkString("path", path));
  return noFile ? [volume, folders + file, ""] : [volume, folders, file];
}

/**
 * The absolute form of a path that is relative to `base`, by default the current folder. No link is resolved.
 *
 * @group File::Spec
 */
export function rel2abs(path: string, base?: string): string {
  return toAbsolute(syntax, checkString("path", path), checkString("base", base ?? ""), current);
}

/**
 * The way to `path` from `base`, by default the current folder. No link is resolved.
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

/** Whether a path starts at a root. @group File::Spec */
export function file_name_is_absolute(path: string): boolean {
  return syntax.isAbsolute(checkString("path", path));
}

/** The name of the current folder: `"."`. @group File::Spec */
export function curdir(): string {
  return ".";
}

/** The name of the folder above: `".."`. @group File::Spec */
export function updir(): string {
  return "..";
}

/** The name of the root. @group File::Spec */
export function rootdir(): string {
  return syntax.separator;
}

/** The name of the null device. @group File::Spec */
export function devnull(): string {
  return syntax.nullDevice;
}

/** The folder for temporary files: `$TMPDIR` if that may be written, or else the system's. @group File::Spec */
export function tmpdir(): string {
  return scriptName(temporaryFolder());
}

/** The folders in `$PATH`. @group File::Spec */
export function path(): string[] {
  return syntax.searchPath(process.env.PATH).map((folder) => scriptName(rawOfSystem(folder)));
}
