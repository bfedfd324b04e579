// Converts between absolute and relative paths.
import type { PathSyntax } from "./PathSyntax";

/** Returns the current directory, or that of `drive` unless it is "". It is called only when needed. */
type Current = (drive: string) => string;

export function toAbsolute(syntax: PathSyntax, path: string, base: string, current: Current): string {
  const volume = syntax.volumeOf(path);
  if (syntax.isAbsolute(path)) {
    return syntax.tidy(syntax.hasVolumes && volume === "" ? syntax.volumeOf(current("")) + path : path);
  }
  const start = base === "" ? current(volume) : syntax.isAbsolute(base) ? base : toAbsolute(syntax, base, "", current);
  return syntax.joinFolders([syntax.tidy(start), path.slice(volume.length)]);
}

/** As in Perl, the result is absolute if the volumes differ, or if a `..` in `base` leads to the root. */
export function toRelative(syntax: PathSyntax, path: string, base: string, current: Current): string {
  const [target, start] = [path, base].map((given) => toAbsolute(syntax, given, "", current));
  const same = (one: string, other: string): boolean =>
    syntax.ignoresCase ? one.toLowerCase() === other.toLowerCase() : one === other;
  if (!same(syntax.volumeOf(target), syntax.volumeOf(start))) return target;

  // Each starts with "", for the root.
  const [down, up] = [target, start].map((absolute) =>
    (absolute.slice(syntax.volumeOf(absolute).length) || syntax.separator).split(syntax.anySeparator),
  );
  let shared = 0;
  while (shared < down.length && shared < up.length && same(down[shared], up[shared])) shared++;
  if (up.join("") === "" || (shared === down.length && shared === up.length)) {
    return syntax.joinFolders([".", ...down.slice(shared)]);
  }

  // Each name in the base needs one `..`. A `..` in the base cancels one of those. If there is none, it has left a
  // shared directory, which the result must enter again.
  const back: string[] = [];
  const common = up.slice(0, shared);
  for (const name of up.slice(shared)) {
    if (name !== "..") back.unshift("..");
    else if (back[0] === "..") back.shift();
    else if (common.length > 0) back.unshift(common.pop()!);
  }
  return syntax.joinFolders([...back, ...down.slice(shared)]);
}
