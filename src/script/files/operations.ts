// Making, changing and removing names.
import type { Dir } from "../../IO/Dir";
import type { Handle } from "../../IO/Handle";
import { checkInteger } from "../../base/arguments";
import * as system from "../../files/calls";
import { isPath, literalName, type Path, rawName, rawOfSystem, scriptName } from "../../sys/paths";
import { attemptCall, callSucceeds, countSuccesses, fileOf } from "./targets";

/**
 * Removes files, but not directories, and returns the number removed. Perl: `unlink`.
 *
 * @example
 * ```ts
 * import { glob, say, unlink } from "perlio";
 *
 * say(unlink(glob("*.bak"), "core"), " removed"); // 0 removed
 * ```
 * @group File operations
 */
export function unlink(...paths: (Path | readonly Path[])[]): number {
  return countSuccesses(paths, isPath, (path) => system.unlink(rawName(path)));
}

/**
 * Renames a file or a directory within one file system, replacing any file at `to`. Returns `false`
 * on failure. Perl: `rename`.
 *
 * @group File operations
 */
export function rename(from: Path, to: Path): boolean {
  return callSucceeds(() => system.rename(rawName(from, "from"), rawName(to, "to")));
}

/**
 * Makes one directory, with `permissions` less the umask. Returns `false` on failure. Perl: `mkdir`.
 *
 * @example
 * ```ts
 * import { die, errno, mkdir } from "perlio";
 *
 * if (!mkdir("out") && !errno.is("EEXIST")) die(`out: ${errno}\n`);
 * ```
 * @group File operations
 */
export function mkdir(path: Path, permissions?: number): boolean {
  const mode = checkInteger("permissions", permissions ?? 0o777);
  return callSucceeds(() => system.mkdir(rawName(path), mode));
}

/**
 * Removes an empty directory. Returns `false` on failure. Perl: `rmdir`.
 *
 * @group File operations
 */
export function rmdir(path: Path): boolean {
  return callSucceeds(() => system.rmdir(rawName(path)));
}

/**
 * Changes the current directory, for Node too. With no argument it goes to `$HOME`. Returns `false` on failure, and in
 * a worker. Perl: `chdir`.
 *
 * @group File operations
 */
export function chdir(folder?: Path | Handle | Dir): boolean {
  const home = arguments.length === 0 ? (process.env.HOME ?? process.env.LOGDIR ?? "") : undefined;
  return callSucceeds(() => system.chdir(home === undefined ? fileOf(folder, "fchdir") : rawOfSystem(home)));
}

/**
 * Makes `path` a hard link to `existing`. Returns `false` on failure. Perl: `link`.
 *
 * @group File operations
 */
export function link(existing: Path, path: Path): boolean {
  return callSucceeds(() => system.link(rawName(existing, "existing"), rawName(path)));
}

/**
 * Makes `path` a symbolic link to `target`, which need not exist. Returns `false` on failure. Perl: `symlink`.
 *
 * @example
 * ```ts
 * import { readlink, say, symlink } from "perlio";
 *
 * symlink("releases/2.1", "current");
 * say(readlink("current")); // releases/2.1
 * ```
 * @group File operations
 */
export function symlink(target: Path, path: Path): boolean {
  return callSucceeds(() => system.symlink(literalName(target, "target"), rawName(path)));
}

/**
 * Returns the target of a symbolic link, or `undefined` on failure. Perl: `readlink`.
 *
 * @group File operations
 */
export function readlink(path: Path): string | undefined {
  return attemptCall(undefined, () => scriptName(system.readlink(rawName(path))));
}
