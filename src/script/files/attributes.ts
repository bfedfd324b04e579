// Reads and changes a file's status: its permissions, owner and times.
import type { Dir } from "../../IO/Dir";
import type { Handle } from "../../IO/Handle";
import { checkInteger, wrongType } from "../../base/arguments";
import * as system from "../../files/calls";
import { isPath, type Path } from "../../sys/paths";
import { type Stat, toStat } from "../../sys/stat";
import { withOrigin } from "./statOrigins";
import { countSuccesses, fileOf, isPathOrHandle, statsOf } from "./targets";

/**
 * Files by name or by handle, alone or in arrays.
 *
 * @inline
 */
type Files = (Path | Handle | Dir | readonly (Path | Handle | Dir)[])[];

/**
 * Returns the status of a file, following symbolic links, or `undefined` on failure. Perl: `stat`.
 *
 * @example
 * ```ts
 * import { die, errno, printf, stat } from "perlio";
 *
 * const { mode, mtime } = stat(".") ?? die(`.: ${errno}\n`);
 * printf("%04o %d\n", mode & 0o7777, mtime);
 * ```
 * @group File operations
 */
export function stat(file: Path | Handle | Dir): Stat | undefined {
  const stats = statsOf(file, true);
  return stats && withOrigin(toStat(stats), file);
}

/**
 * Like {@link stat}, but does not follow a symbolic link. Perl: `lstat`.
 *
 * @group File operations
 */
export function lstat(path: Path): Stat | undefined {
  if (!isPath(path)) throw wrongType("path", "a string, a URL or a Uint8Array", path);
  const stats = statsOf(path, false);
  return stats && withOrigin(toStat(stats), path);
}

/**
 * Sets the permissions of files, and returns the number of files changed. Perl: `chmod`.
 *
 * @example
 * ```ts
 * import { chmod, glob } from "perlio";
 *
 * chmod(0o755, glob("*.sh"));
 * ```
 * @group File operations
 */
export function chmod(mode: number, ...files: Files): number {
  checkInteger("mode", mode);
  return countSuccesses(files, isPathOrHandle, (file) => system.chmod(fileOf(file, "fchmod"), mode));
}

/**
 * Sets the owner and the group of files, and returns the number of files changed. -1 leaves either unchanged.
 * Perl: `chown`.
 *
 * @group File operations
 */
export function chown(uid: number, gid: number, ...files: Files): number {
  checkInteger("uid", uid, -1);
  checkInteger("gid", gid, -1);
  return countSuccesses(files, isPathOrHandle, (file) => system.chown(fileOf(file, "fchown"), uid, gid));
}

/**
 * Sets the access and modification times of files, in whole seconds since 1970, and returns the number of files
 * changed.
 * `undefined` for both means the current time. Perl: `utime`.
 *
 * @example
 * ```ts
 * import { utime } from "perlio";
 *
 * utime(undefined, undefined, ".");
 * ```
 * @group File operations
 */
export function utime(atime: number | undefined, mtime: number | undefined, ...files: Files): number {
  const times = [seconds("atime", atime), seconds("mtime", mtime)] as const;
  return countSuccesses(files, isPathOrHandle, (target) => {
    const file = fileOf(target, "futimes");
    if (atime == null && mtime == null) system.touch(file);
    else system.utime(file, ...times);
  });
}

function seconds(name: string, time: number | undefined): number {
  if (!Number.isFinite(time ?? 0)) throw wrongType(name, "a number of seconds", time);
  return Math.trunc(time ?? 0);
}
