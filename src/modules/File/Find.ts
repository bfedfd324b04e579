/**
 * Walking a tree of folders. Perl: `File::Find`.
 *
 * @module perlio/File/Find
 * @group For ported scripts
 */
import { checkOptions, checkString, wrongType } from "../../base/arguments";
import { setErrno } from "../../base/errno";
import { errorMessage } from "../../base/errors";
import { attempt } from "../../files/attempt";
import type { Entry } from "../../files/listing";
import { mayHaveLostBytes, type Path, rawBytes, type RawName, rawName, scriptName, withAlias } from "../../sys/paths";
import { type Spot, walk } from "../../files/walk";
import { emitWarning } from "../../base/warnings";

/**
 * What `wanted` is told about a file or a folder.
 *
 * @group Types
 */
export interface Found {
  /** The path, from the folder that was given. Perl: `$File::Find::name`. */
  name: string;
  /** The folder that it is in; at the top, the same as `name`. Perl: `$File::Find::dir`. */
  dir: string;
  /** The last part of the path; at the top, `"."`. Perl: `$_`. */
  base: string;
  /** Keeps {@link find} out of this folder. Perl: `$File::Find::prune = 1`. */
  prune: () => void;
}

/**
 * What {@link find} takes in the place of `wanted` alone.
 *
 * @group Types
 */
export interface FindOptions {
  /** Is called for each file and folder. */
  wanted: (found: Found) => unknown;
  /** Whether a folder comes after what is in it, as with {@link finddepth}. */
  bydepth?: boolean | number | undefined;
  /** Gets the names in a folder, and returns those to visit, in the order to visit them. */
  preprocess?: ((names: string[], dir: string) => readonly string[]) | undefined;
  /** Is called after the last entry of a folder. */
  postprocess?: ((dir: string) => unknown) | undefined;
  /** Has no effect, since the current folder is never changed. */
  no_chdir?: boolean | number | undefined;
}

/**
 * Calls `wanted` for each of `folders` and everything in it, a folder before its contents. It follows no symbolic link
 * and never changes the current folder, so use `name` where Perl has `$_` as a path. What cannot be read is skipped
 * with a warning.
 *
 * @example
 * ```ts
 * import { fileTest, say } from "perlio";
 * import { find } from "perlio/File/Find";
 *
 * find(({ name, base, prune }) => {
 *   if (base === ".git") prune();
 *   else if (fileTest("-f", name)) say(name);
 * }, ".");
 * ```
 * @group File::Find
 */
export function find(wanted: FindOptions["wanted"] | FindOptions, ...folders: (Path | readonly Path[])[]): void {
  search(optionsOf(wanted), folders.flat());
}

/**
 * As {@link find}, but a folder comes after its contents, so `prune` has no effect.
 *
 * @group File::Find
 */
export function finddepth(wanted: FindOptions["wanted"] | FindOptions, ...folders: (Path | readonly Path[])[]): void {
  search({ ...optionsOf(wanted), bydepth: true }, folders.flat());
}

function optionsOf(given: FindOptions["wanted"] | FindOptions): FindOptions {
  const options = typeof given === "object" && given !== null ? given : { wanted: given };
  checkOptions(options, ["wanted", "bydepth", "preprocess", "postprocess", "no_chdir"]);
  if (typeof options.wanted !== "function") throw wrongType("wanted", "a function", options.wanted);
  return options;
}

function search({ wanted, bydepth, preprocess, postprocess }: FindOptions, folders: readonly Path[]): void {
  for (const root of folders.flatMap((folder) => attempt([], () => rawName(folder, "folder")))) {
    walk(root, {
      bottomUp: Boolean(bydepth),
      visit: (spot) => visit(wanted, spot),
      arrange: preprocess && ((entries, folder) => arrange(preprocess, entries, folder)),
      finish: postprocess && ((folder) => void postprocess(scriptName(folder))),
      failed(syscall, path, { code }) {
        const what = syscall === "stat" ? `stat ${scriptName(path)}` : `opendir(${scriptName(path)})`;
        setErrno(code);
        emitWarning(`Can't ${what}: ${errorMessage(code)}\n`);
      },
    });
  }
}

/** The least PATH_MAX. */
const SURELY_TAKEN = 1024;

/** While `wanted` runs, `name` reaches the file even if it is too long for the system, or has lost bytes as text. */
function visit(wanted: FindOptions["wanted"], { path, folder, name, route }: Spot): boolean {
  let enters = true;
  const found = {
    name: scriptName(path),
    dir: scriptName(folder),
    base: scriptName(name),
    prune: () => {
      enters = false;
    },
  };
  if (path.length < SURELY_TAKEN && !mayHaveLostBytes(found.name)) wanted(found);
  else withAlias(found.name, rawBytes(path.length < SURELY_TAKEN ? path : route), () => wanted(found));
  return enters;
}

function arrange(preprocess: NonNullable<FindOptions["preprocess"]>, entries: Entry[], folder: RawName): Entry[] {
  // Names that are not UTF-8 may be the same as text.
  const byName = new Map<string, Entry[]>();
  for (const entry of entries)
    byName.set(scriptName(entry.name), [...(byName.get(scriptName(entry.name)) ?? []), entry]);
  const chosen = preprocess(
    entries.map(({ name }) => scriptName(name)),
    scriptName(folder),
  );
  if (!Array.isArray(chosen)) throw wrongType("the result of preprocess", "an array", chosen);
  return chosen.flatMap((name) => byName.get(checkString("a name from preprocess", name))?.shift() ?? []);
}
