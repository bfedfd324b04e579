// Removes a tree, with no recursion and following no link.
import { IOError } from "../base/errors";
import * as system from "./calls";
import { entriesIn, type Entry } from "./listing";
import type { RawName } from "../sys/paths";
import { syntax } from "./syntax";
import { inside, withoutEndSeparators } from "./syntax/parts";
import { startTrail, type Trail } from "./Trail";
import { permits, WRITE } from "./users";

export interface Removal {
  /** Whether the top folder is only emptied. */
  keepsRoot?: boolean | undefined;
  /** Whether what the user may not write is passed over, and no permission changed. */
  safe?: boolean | undefined;
  /** `name` is the last part of `path`, or at the top all of it. */
  report?(event: "unlink" | "rmdir" | "skipped", path: RawName, name: RawName): void;
  /** The removal goes on after it. */
  failed(action: string, path: RawName, error: IOError): void;
}

interface Level {
  path: RawName;
  name: RawName;
  /** What is left to remove, the next last. */
  entries: Entry[];
  /** The mode to put back if the folder stays. */
  mode: number | undefined;
}

const OWNER_ALL = 0o700;

/** Returns how many files and folders went. */
export function removeTree(root: RawName, removal: Removal, trail: Trail = startTrail()): number {
  const levels: Level[] = [];
  let count = 0;
  const isKept = (): boolean => Boolean(removal.keepsRoot) && levels.length === 0;

  /** What is gone already is no failure. */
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
    if (removal.safe && isProtected(trail.reach(name))) return (removal.report?.("skipped", path, name), false);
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
    if (!removal.safe) level.mode = openUp(trail.reach(name));
    // One that cannot be entered can still be removed if it is empty.
    const enter = (): void => {
      try {
        trail.enter(name);
        levels.push(level);
      } catch (error) {
        if (isKept() || !system.ifPossible(() => (system.rmdir(trail.reach(name)), true))) throw error;
        removed("rmdir", path, name);
      }
    };
    tries("chdir to child", path, enter);
    if (levels.at(-1) !== level) return;
    tries("opendir", path, () => (level.entries = entriesIn(trail.reach(".")).reverse()));
  }

  function ascend({ path, name, mode }: Level): void {
    trail.leave();
    const gone = !isKept() && remove("rmdir", path, name);
    if (!gone && mode !== undefined) system.ifPossible(() => system.chmod(trail.reach(name), mode));
  }

  // With a separator after it, the system would follow a link.
  const top = withoutEndSeparators(syntax, root);
  const stats = system.ifPossible(() => system.lstat(top));
  try {
    if (stats?.isDirectory()) descend(top, top);
    else if (stats) remove("unlink", top, top);
    for (let level; (level = levels.at(-1));) {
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

function isProtected(name: RawName): boolean {
  const stats = system.ifPossible(() => system.lstat(name));
  return stats !== undefined && !stats.isSymbolicLink() && !permits("effective", WRITE, stats, name);
}

/** Lets the owner into a folder that is closed to them. Returns the mode that it had, if that was changed. */
function openUp(folder: RawName): number | undefined {
  // The superuser needs no permission, and so is never led to change the mode of what a new link points to.
  if (process.geteuid?.() === 0) return undefined;
  return system.ifPossible(() => {
    const stats = system.lstat(folder);
    if (!stats.isDirectory() || (stats.mode & OWNER_ALL) === OWNER_ALL) return undefined;
    system.chmod(folder, stats.mode | OWNER_ALL);
    return stats.mode;
  });
}
