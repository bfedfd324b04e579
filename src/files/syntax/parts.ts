// The last name in a path, and what comes before it.
import type { PathSyntax } from "./PathSyntax";

/** Splits before the last name, so that `folder + name` is `path`. */
export function cutAtName(syntax: PathSyntax, path: string): [folder: string, name: string] {
  const start = syntax.driveOf(path).length;
  let cut = path.length;
  while (cut > start && !syntax.isSeparator(path[cut - 1])) cut--;
  return [path.slice(0, cut), path.slice(cut)];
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

/** Like `cutAtName`, but a bare name gets the directory `./`. Perl: `fileparse`. */
export function folderAndName(syntax: PathSyntax, path: string): [folder: string, name: string] {
  const [folder, name] = cutAtName(syntax, path);
  return [folder === syntax.driveOf(path) ? `${folder}.${syntax.separator}` : folder, name];
}

export function lastName(syntax: PathSyntax, path: string): string {
  const [folder, name] = folderAndName(syntax, withoutEndSeparators(syntax, path));
  return name || folder;
}

export function parentOf(syntax: PathSyntax, path: string): string {
  return withoutEndSeparators(syntax, folderAndName(syntax, withoutEndSeparators(syntax, path))[0]);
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
