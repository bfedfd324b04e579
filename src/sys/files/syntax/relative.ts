// Between absolute and relative paths. `current` gives the current folder, and is called only if that is needed.
import type { PathSyntax } from "./PathSyntax";

export function toAbsolute(syntax: PathSyntax, path: string, base: string, current: () => string): string {
  const volume = syntax.volumeOf(path);
  if (syntax.isAbsolute(path)) {
    const lacksVolume = volume === "" && syntax.driveOf("C:") !== "";
    return syntax.tidy(lacksVolume ? syntax.volumeOf(current()) + path : path);
  }
  const start = base === "" ? current() : syntax.isAbsolute(base) ? base : toAbsolute(syntax, base, "", current);
  return syntax.joinFolders([syntax.tidy(start), path.slice(volume.length)]);
}

export function toRelative(syntax: PathSyntax, path: string, base: string, current: () => string): string {
  const [target, start] = [path, base].map((given) => toAbsolute(syntax, given, "", current));
  const same = (one: string, other: string): boolean =>
    syntax.ignoresCase ? one.toLowerCase() === other.toLowerCase() : one === other;
  if (!same(syntax.volumeOf(target), syntax.volumeOf(start))) return target;

  const [down, up] = [target, start].map((absolute) =>
    absolute.slice(syntax.volumeOf(absolute).length).split(syntax.anySeparator).filter(Boolean),
  );
  let shared = 0;
  while (shared < down.length && shared < up.length && same(down[shared], up[shared])) shared++;

  // A `..` in the base undoes a step up, or if there is none to undo, has left a shared folder that must be entered again.
  const back: string[] = [];
  const common = up.slice(0, shared);
  for (const name of up.slice(shared)) {
    if (name !== "..") back.unshift("..");
    else if (back[0] === "..") back.shift();
    else if (common.length > 0) back.unshift(common.pop()!);
  }
  return syntax.joinFolders([".", ...back, ...down.slice(shared)]);
}
