// Visits a tree in Perl's order. It does not recurse, and follows no symbolic link.
import { IOError } from "../base/errors";
import { lstat } from "./calls";
import { entriesIn, type Entry } from "./listing";
import type { RawName } from "../sys/paths";
import { syntax } from "./syntax";
import { folderAndName } from "./syntax/parts";
import { startTrail, type Trail } from "./Trail";
import { runHandlersIfSafe } from "../sys/interruptions";

/** A file or directory that the walk visits. */
export interface Spot {
  path: RawName;
  folder: RawName;
  /** `.` at the top. */
  name: RawName;
  /** A short name for system calls, valid only during the visit. */
  route: RawName;
  /** The absolute name with no link in it. Only a walk that follows links gives it. */
  realPath?: RawName;
}

export interface Walker {
  /** Whether a directory is visited after what is in it. */
  bottomUp: boolean;
  /** Returns false to stay out of a directory. */
  visit(spot: Spot): boolean;
  /** Chooses and orders a directory's entries. */
  arrange?: ((entries: Entry[], folder: RawName) => Entry[]) | undefined;
  /** Runs after the last entry of a directory. */
  finish?: ((folder: RawName) => void) | undefined;
  /** Reports a failure, after which the walk continues. */
  failed(syscall: "stat" | "opendir", path: RawName, error: IOError): void;
}

/** A directory that the walk is inside. */
interface Level {
  spot: Spot;
  /** Its path, with the separator that comes before a name. */
  prefix: RawName;
  /** The subdirectories that are still to be visited, in reverse order. */
  waiting: RawName[];
}

/** Whether `folder` is a root or a bare drive, so that a name is appended with no separator. */
function isRoot(folder: RawName): boolean {
  return folder.slice(syntax.driveOf(folder).length).replace(syntax.anySeparator, "") === "";
}

/** The path of a directory, with the separator that comes before a name. */
export function prefixOf(folder: RawName): RawName {
  return isRoot(folder) ? folder : `${folder}/`;
}

/** The name by which a root is reported: without one separator at its end. */
export function topOf(root: RawName): RawName {
  return !isRoot(root) && syntax.anySeparator.test(root.slice(-1)) ? root.slice(0, -1) : root;
}

/** Returns the result of `step`, or reports its failure and returns `undefined`. */
export function tried<Result>(
  walker: Walker,
  syscall: "stat" | "opendir",
  path: RawName,
  step: () => Result,
): Result | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof IOError)) throw error;
    walker.failed(syscall, path, error);
    return undefined;
  }
}

/** In each directory, the files come first and then the directories, each with its contents. */
export function walk(root: RawName, walker: Walker, trail: Trail = startTrail()): void {
  const levels: Level[] = [];

  function spotOf({ spot, prefix }: Level, name: RawName): Spot {
    return { path: prefix + name, folder: spot.path, name, route: trail.reach(name) };
  }

  function descend(spot: Spot, name: RawName): void {
    if (!walker.bottomUp && !walker.visit(spot)) return;
    const entered = tried(walker, "opendir", spot.path, () => {
      trail.enter(name);
      return true;
    });
    if (!entered) {
      if (walker.bottomUp) walker.visit(spot);
      return;
    }
    const listed = tried(walker, "opendir", spot.path, () => entriesIn(trail.reach("."))) ?? [];
    const entries = walker.arrange?.(listed, spot.path) ?? listed;
    const level: Level = { spot, prefix: prefixOf(spot.path), waiting: [] };
    for (const entry of entries) {
      if (entry.isFolder) level.waiting.push(entry.name);
      else walker.visit(spotOf(level, entry.name));
    }
    level.waiting.reverse();
    levels.push(level);
  }

  function ascend({ path, folder, name, route }: Spot): void {
    trail.leave();
    walker.finish?.(path);
    if (walker.bottomUp) walker.visit({ path, folder, name, route: levels.length > 0 ? trail.reach(name) : route });
  }

  try {
    const stats = tried(walker, "stat", root, () => lstat(root));
    const top = topOf(root);
    const [folder, name] = folderAndName(syntax, top);
    if (stats?.isDirectory()) descend({ path: top, folder: top, name: ".", route: root }, root);
    else if (stats) walker.visit({ path: folder + name, folder, name, route: root });
    while (levels.length > 0) {
      runHandlersIfSafe();
      const level = levels.at(-1)!;
      const name = level.waiting.pop();
      if (name === undefined) ascend(levels.pop()!.spot);
      else descend(spotOf(level, name), name);
    }
  } finally {
    trail.close();
  }
}
