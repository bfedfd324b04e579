// The directories above a path.
import * as system from "./calls";
import type { RawName } from "../sys/paths";
import { syntax } from "./syntax";
import { inside, parentOf } from "./syntax/parts";

/** Those of `path` and its ancestors that are not existing directories, the outermost first. */
export function missingOnTheWayTo(path: RawName): RawName[] {
  const missing: RawName[] = [];
  for (; path !== "" && path !== missing.at(-1) && !system.isFolder(path); path = parentOf(syntax, path))
    missing.push(path);
  return missing.reverse();
}

/** Returns `false` if the directory exists already, as when another process has just made it. */
export function makeIfMissing(folder: RawName, mode: number): boolean {
  try {
    system.mkdir(folder, mode);
    return true;
  } catch (error) {
    if (system.isFolder(folder)) return false;
    throw error;
  }
}

/** Whether the current directory is in `root`. As in Perl, a relative `root` never counts: `remove_tree(".")` works. */
export function holdsCurrentFolder(root: RawName): boolean {
  const current = syntax.isAbsolute(root) ? system.ifPossible(system.currentFolder) : undefined;
  const prefixOf = (path: RawName): string => inside(syntax, syntax.tidy(path), "").replaceAll(syntax.separator, "/");
  return current !== undefined && prefixOf(current).startsWith(prefixOf(usualSpelling(root)));
}

/** Normalizes a Windows name, which may differ in case, be an 8.3 name, or lack its drive. */
function usualSpelling(path: RawName): RawName {
  if (!syntax.ignoresCase) return path;
  const real = system.ifPossible(() => system.lstat(path).isDirectory() && system.realpath(path));
  return real || path;
}
