// Visits a tree in Perl's order, with no recursion and following no link.
import { IOError } from "../base/errors";
import { lstat } from "./calls";
import { entriesIn, type Entry } from "./listing";
import type { RawName } from "../sys/paths";
import { syntax } from "./syntax";
import { folderAndName } from "./syntax/parts";
import { startTrail, type Trail } from "./Trail";

export interface Spot {
  path: RawName;
  folder: RawName;
  /** `.` at the top. */
  name: RawName;
  /** What system calls take for it, for as long as the visit lasts. */
  route: RawName;
}

export interface Walker {
  /** Whether a folder is visited after what is in it. */
  bottomUp: boolean;
  /** Returns false to stay out of a folder. */
  visit(spot: Spot): boolean;
  /** Chooses and orders a folder's entries. */
  arrange?: ((entries: Entry[], folder: RawName) => Entry[]) | undefined;
  /** Runs after the last entry of a folder. */
  finish?: ((folder: RawName) => void) | undefined;
  /** The walk goes on after it. */
  failed(syscall: "stat" | "opendir", path: RawName, error: IOError): void;
}

/** Whether a name may follow it at once. */
function isRoot(folder: RawName): boolean {
  return folder.slice(syntax.driveOf(folder).length).replace(syntax.anySeparator, "") === "";
}

/** In each folder, the files come first and then the folders, each with all that is in it. */
export function walk(root: RawName, walker: Walker, trail: Trail = startTrail()): void {
  /** `waiting` has the folders still to be visited, the next last. */
  const levels: { spot: Spot; waiting: RawName[] }[] = [];

  function tried<Result>(syscall: "stat" | "opendir", path: RawName, step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof IOError)) throw error;
      return void walker.failed(syscall, path, error);
    }
  }

  function spotOf(folder: RawName, name: RawName): Spot {
    const path = isRoot(folder) ? folder + name : `${folder}/${name}`;
    return { path, folder, name, route: trail.reach(name) };
  }

  function descend(spot: Spot, name: RawName): void {
    if (!walker.bottomUp && !walker.visit(spot)) return;
    if (!tried("opendir", spot.path, () => (trail.enter(name), true))) {
      if (walker.bottomUp) walker.visit(spot);
      return;
    }
    const listed = tried("opendir", spot.path, () => entriesIn(trail.reach("."))) ?? [];
    const entries = walker.arrange?.(listed, spot.path) ?? listed;
    for (const entry of entries) if (!entry.isFolder) walker.visit(spotOf(spot.path, entry.name));
    levels.push({ spot, waiting: entries.flatMap((entry) => (entry.isFolder ? entry.name : [])).reverse() });
  }

  function ascend({ path, folder, name, route }: Spot): void {
    trail.leave();
    walker.finish?.(path);
    if (walker.bottomUp) walker.visit({ path, folder, name, route: levels.length > 0 ? trail.reach(name) : route });
  }

  try {
    const stats = tried("stat", root, () => lstat(root));
    const top = !isRoot(root) && syntax.anySeparator.test(root.slice(-1)) ? root.slice(0, -1) : root;
    const [folder, name] = folderAndName(syntax, top);
    if (stats?.isDirectory()) descend({ path: top, folder: top, name: ".", route: root }, root);
    else if (stats) walker.visit({ path: folder + name, folder, name, route: root });
    for (let level; (level = levels.at(-1));) {
      const name = level.waiting.pop();
      if (name === undefined) ascend(levels.pop()!.spot);
      else descend(spotOf(level.spot.path, name), name);
    }
  } finally {
    trail.close();
  }
}
