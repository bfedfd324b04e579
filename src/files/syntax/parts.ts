// The last name in a path, and what comes before it.
import type { PathSyntax } from "./PathSyntax";

/** The index at which the last name starts. */
function nameStart(syntax: PathSyntax, path: string): number {
  const least = syntax.driveOf(path).length;
  let start = path.length;
  while (start > least && !syntax.isSeparator(path[start - 1])) start--;
  return start;
}

/** Splits before the last name, so that `folder + name` is `path`. */
export function cutAtName(syntax: PathSyntax, path: string): [folder: string, name: string] {
  const start = nameStart(syntax, path);
  return [path.slice(0, start), path.slice(start)];
}

/** Removes trailing separators, except that of a root. */
export function withoutEndSeparators(syntax: PathSyntax, path: string): string {
  const least = syntax.driveOf(path).length + 1;
  let end = path.length;
  while (end > least && syntax.isSeparator(path[end - 1])) end--;
  return path.slice(0, end);
}

/** Joins the two without normalizing either. It uses a slash, which Windows accepts too. */
export function inside(syntax: PathSyntax, folder: string, name: string): string {
  const joins = folder === syntax.driveOf(folder) || syntax.isSeparator(folder.at(-1));
  return joins ? folder + name : `${folder}/${name}`;
}

/** The part before the last name, or `./` if there is none. */
function folderOf(syntax: PathSyntax, path: string): string {
  const folder = path.slice(0, nameStart(syntax, path));
  return folder === syntax.driveOf(path) ? `${folder}.${syntax.separator}` : folder;
}

/** Like `cutAtName`, but a bare name gets the directory `./`. Perl: `fileparse`. */
export function folderAndName(syntax: PathSyntax, path: string): [folder: string, name: string] {
  return [folderOf(syntax, path), path.slice(nameStart(syntax, path))];
}

/** Perl: `basename`. */
export function lastName(syntax: PathSyntax, path: string): string {
  const trimmed = withoutEndSeparators(syntax, path);
  return trimmed.slice(nameStart(syntax, trimmed)) || folderOf(syntax, trimmed);
}

/** Perl: `dirname`. */
export function parentOf(syntax: PathSyntax, path: string): string {
  return withoutEndSeparators(syntax, folderOf(syntax, withoutEndSeparators(syntax, path)));
}

/** Removes each pattern in turn from the end of `name`, once. */
export function withoutSuffixes(syntax: PathSyntax, name: string, patterns: readonly (string | RegExp)[]): string {
  for (const pattern of patterns) {
    const { source, flags } =
      typeof pattern === "string" ? { source: pattern, flags: syntax.ignoresCase ? "si" : "s" } : pattern;
    name = name.replace(new RegExp(`(?:${source})$`, flags.replace(/[gmy]/g, "")), "");
  }
  return name;
}
