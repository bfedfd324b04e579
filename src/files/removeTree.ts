// Removes a tree. It does not recurse, and follows no symbolic link.
import { IOError } from "../base/errors";
import * as system from "./calls";
import { entriesIn, type Entry } from "./listing";
import type { RawName } from "../sys/paths";
import { syntax } from "./syntax";
import { inside, withoutEndSeparators } from "./syntax/parts";
import { startTrail, type Trail } from "./Trail";
import { permits, WRITE } from "./users";
import { runHandlersIfSafe } from "../sys/interruptions";

export interface Removal {
  /** Whether the top directory is only emptied. */
  keepsRoot?: boolean | undefined;
  /** Whether to skip what the user may not write, and to change no permissions. */
  safe?: boolean | undefined;
  /** `name` is the last part of `path`. For the top of the tree it is the whole path. */
  report?(event: "unlink" | "rmdir" | "skipped", path: RawName, name: RawName): void;
  /** Reports a failure, after which the removal continues. */
  failed(action: string, path: RawName, error: IOError): void;
}

interface Level {
  path: RawName;
  name: RawName;
  /** The entries that are still to be removed, in reverse order. */
  entries: Entry[];
  /** The mode to restore if the directory is not removed. */
  mode: number | undefined;
}

const OWNER_ALL = 0o700;

/** Returns the number of files and directories removed. */
export function removeTree(root: RawName, removal: Removal, trail: Trail = startTrail()): number {
  const levels: Level[] = [];
  let count = 0;
  const isKeptRoot = (): boolean => Boolean(removal.keepsRoot) && levels.length === 0;

  /** Returns whether `step` succeeded. A failure is reported, unless the file is already gone. */
  function tries(action: string, path: RawName, step: () => void): boolean {
    try {
      step();
      return true;
    } catch (error) {
      if (!(error instanceof IOError)) throw error;
      if (error.code !== "ENOENT") removal.failed(action, path, error);
      return false;
    }
  }

  function remove(call: "unlink" | "rmdir", path: RawName, name: RawName): boolean {
    if (removal.safe && isProtected(trail.reach(name))) {
      removal.report?.("skipped", path, name);
      return false;
    }
    const action = call === "unlink" ? "unlink file" : "remove directory";
    if (!tries(action, path, () => system[call](trail.reach(name)))) return false;
    removed(call, path, name);
    return true;
  }

  function removed(call: "unlink" | "rmdir", path: RawName, name: RawName): void {
    count++;
    removal.report?.(call, path, name);
  }

  function descend(path: RawName, name: RawName): void {
    const level: Level = { path, name, entries: [], mode: undefined };
    if (!removal.safe) level.mode = grantOwnerAccess(trail.reach(name));
    // A directory that cannot be entered can still be removed if it is empty.
    const enter = (): void => {
      try {
        trail.enter(name);
        levels.push(level);
      } catch (error) {
        if (isKeptRoot() || !removeIfEmpty(trail.reach(name))) throw error;
        removed("rmdir", path, name);
      }
    };
    tries("chdir to child", path, enter);
    if (levels.at(-1) !== level) return;
    tries("opendir", path, () => {
      level.entries = entriesIn(trail.reach(".")).reverse();
    });
  }

  function ascend({ path, name, mode }: Level): void {
    trail.leave();
    const gone = !isKeptRoot() && remove("rmdir", path, name);
    if (!gone && mode !== undefined) system.ifPossible(() => system.chmod(trail.reach(name), mode));
  }

  // With a trailing separator, `lstat` would follow a link.
  const top = withoutEndSeparators(syntax, root);
  const stats = system.ifPossible(() => system.lstatIfExists(top));
  try {
    if (stats?.isDirectory()) descend(top, top);
    else if (stats) remove("unlink", top, top);
    while (levels.length > 0) {
      runHandlersIfSafe();
      const level = levels.at(-1)!;
      const entry = level.entries.pop();
      if (!entry) ascend(levels.pop()!);
      else if (entry.isFolder) descend(inside(syntax, level.path, entry.name), entry.name);
      else remove("unlink", inside(syntax, level.path, entry.name), entry.name);
    }
    return count;
  } finally {
    trail.close();
  }
}

function removeIfEmpty(folder: RawName): boolean | undefined {
  return system.ifPossible(() => {
    system.rmdir(folder);
    return true;
  });
}

function isProtected(name: RawName): boolean {
  const stats = system.ifPossible(() => system.lstat(name));
  return stats !== undefined && !stats.isSymbolicLink() && !permits("effective", WRITE, stats);
}

/** Gives the owner all permissions on a directory. Returns the previous mode if that was changed. */
function grantOwnerAccess(folder: RawName): number | undefined {
  // Root needs no permissions. Skipping `chmod` also keeps it from following a link that was just swapped in.
  if (process.geteuid?.() === 0) return undefined;
  return system.ifPossible(() => {
    const stats = system.lstat(folder);
    if (!stats.isDirectory() || (stats.mode & OWNER_ALL) === OWNER_ALL) return undefined;
    system.chmod(folder, stats.mode | OWNER_ALL);
    return stats.mode;
  });
}
