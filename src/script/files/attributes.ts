// Reading and changing what the system keeps about a file.
import type { Dir } from "../../IO/Dir";
import type { Handle } from "../../IO/Handle";
import { checkInteger, wrongType } from "../../base/arguments";
import { attempt } from "../../files/attempt";
import * as system from "../../files/calls";
import { type Path, rawName } from "../../sys/paths";
import { type Stat, toStat } from "../../sys/stat";
import { countSuccesses, fileOf, isPathOrHandle } from "./targets";

/**
 * Files by name or by handle, alone or in arrays.
 *
 * @inline
 */
type Files = (Path | Handle | Dir | readonly (Path | Handle | Dir)[])[];

/**
 * What the system says of a file, following symbolic links, or `undefined` on failure. Perl: `stat`.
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
  return attempt(undefined, () => toStat(system.stat(fileOf(file, "fstat"))));
}

/**
 * As {@link stat}, but of a symbolic link itself. Perl: `lstat`.
 *
 * @group File operations
 */
export function lstat(path: Path): Stat | undefined {
  return attempt(undefined, () => toStat(system.lstat(rawName(path))));
}

/**
 * Sets the permissions of files, and returns on how many that succeeded. Perl: `chmod`.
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
 * Sets the owner and the group of files, and returns on how many that succeeded. -1 leaves either as it is.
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
 * Sets the times of last access and last change of files, in whole seconds since 1970, and returns on how many that
 * succeeded. `undefined` for both is the present. Perl: `utime`.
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
