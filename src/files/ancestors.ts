// The folders above a path.
import * as system from "./calls";
import type { RawName } from "../sys/paths";
import { syntax } from "./syntax";
import { inside, parentOf } from "./syntax/parts";

/** The highest first. */
export function missingOnTheWayTo(path: RawName): RawName[] {
  const missing: RawName[] = [];
  for (; path !== "" && path !== missing.at(-1) && !system.isFolder(path); path = parentOf(syntax, path))
    missing.push(path);
  return missing.reverse();
}

/** Another process may make it first. */
export function makeIfMissing(folder: RawName, mode: number): boolean {
  try {
    return (system.mkdir(folder, mode), true);
  } catch (error) {
    if (system.isFolder(folder)) return false;
    throw error;
  }
}

/** As in Perl this goes by the spelling, so `remove_tree(".")` does empty the current folder. */
export function holdsCurrentFolder(root: RawName): boolean {
  const current = syntax.isAbsolute(root) ? system.ifPossible(system.currentFolder) : undefined;
  const prefixOf = (path: RawName): string => inside(syntax, syntax.tidy(path), "").replaceAll(syntax.separator, "/");
  return current !== undefined && prefixOf(current).startsWith(prefixOf(usualSpelling(root)));
}

/** On Windows a folder's name may also be in other capitals, be a short one, or lack its drive. */
function usualSpelling(path: RawName): RawName {
  if (!syntax.ignoresCase) return path;
  const real = system.ifPossible(() => system.lstat(path).isDirectory() && system.realpath(path));
  return real || path;
}
