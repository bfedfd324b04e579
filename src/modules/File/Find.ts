/**
 * Walking a tree of directories. Perl: `File::Find`.
 *
 * @module perlio/File/Find
 * @group Reference
 */
import { checkChoice, checkOptions, checkString, wrongType } from "../../base/arguments";
import { setErrno } from "../../base/errno";
import { errorMessage } from "../../base/errors";
import { attempt } from "../../files/attempt";
import { asFatal } from "../../files/fatal";
import type { Entry } from "../../files/listing";
import { mayHaveLostBytes, type Path, rawBytes, type RawName, rawName, scriptName, withAlias } from "../../sys/paths";
import { type Spot, walk, type Walker } from "../../files/walk";
import type { FollowingWalk } from "../../files/walkFollowing";
import { die } from "../../script";
import { emitWarning } from "../../base/warnings";

/**
 * The argument of `wanted`, which describes one file or directory.
 *
 * @group Types
 */
export interface Found {
  /** The path, starting with the directory that was given to {@link find}. Perl: `$File::Find::name`. */
  name: string;
  /** The directory that it is in. For a given directory, it is the same as `name`. Perl: `$File::Find::dir`. */
  dir: string;
  /** The last part of the path, even under `no_chdir`. For a given directory, it is `"."`. Perl: `$_`. */
  base: string;
  /** The absolute path with symbolic links resolved. It is set only when links are followed. Perl: `$File::Find::fullname`. */
  fullname?: string | undefined;
  /** Keeps {@link find} out of this directory. Perl: `$File::Find::prune = 1`. */
  prune: () => void;
}

/**
 * The options of {@link find} and {@link finddepth}.
 *
 * @group Types
 */
export interface FindOptions {
  /** The function to call for each file and directory. */
  wanted: (found: Found) => unknown;
  /** Whether a directory is visited after its contents, as with {@link finddepth}. */
  bydepth?: boolean | number | undefined;
  /** Gets the names in a directory, and returns those to visit, in order. It is not called when links are followed. */
  preprocess?: ((names: string[], dir: string) => readonly string[]) | undefined;
  /** Is called after the last entry of a directory. It is not called when links are followed. */
  postprocess?: ((dir: string) => unknown) | undefined;
  /** Has no effect, since the current directory is never changed. */
  no_chdir?: boolean | number | undefined;
  /** Whether to follow symbolic links. No directory is entered twice. */
  follow?: boolean | number | undefined;
  /** Like `follow`, but it remembers only the links. That needs less memory, and may enter a directory twice. */
  follow_fast?: boolean | number | undefined;
  /**
   * What to do when following links reaches something a second time. 0 throws, and 2 goes on without entering it. 1, the
   * default, throws for a directory or a link, and goes on for a file.
   */
  follow_skip?: number | undefined;
}

/**
 * Calls `wanted` for each of `directories` and for everything in it. A directory is visited before its contents. It returns
 * nothing. What cannot be read is skipped with a warning, and sets {@link errno}. Perl: `find`.
 *
 * It never changes the current directory, so use `name` where Perl uses `$_` as a path. It follows symbolic links only with
 * the option `follow` or `follow_fast`. Then a loop throws an {@link IOError} with the code `ELOOP`, as by {@link die},
 * unless `follow_skip` is 2.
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
export function find(wanted: FindOptions["wanted"] | FindOptions, ...directories: (Path | readonly Path[])[]): void {
  search(find, optionsOf(wanted), directories.flat());
}

/**
 * Like {@link find}, but a directory is visited after its contents, so `prune` has no effect. It returns nothing, and
 * reports failures as `find` does. Perl: `finddepth`.
 *
 * @group File::Find
 */
export function finddepth(
  wanted: FindOptions["wanted"] | FindOptions,
  ...directories: (Path | readonly Path[])[]
): void {
  search(finddepth, { ...optionsOf(wanted), bydepth: true }, directories.flat());
}

function optionsOf(given: FindOptions["wanted"] | FindOptions): FindOptions {
  const options = typeof given === "object" && given !== null ? given : { wanted: given };
  checkOptions(options, [
    "wanted",
    "bydepth",
    "preprocess",
    "postprocess",
    "no_chdir",
    "follow",
    "follow_fast",
    "follow_skip",
  ]);
  if (typeof options.wanted !== "function") throw wrongType("wanted", "a function", options.wanted);
  checkChoice("follow_skip", options.follow_skip ?? 1, [0, 1, 2]);
  return options;
}

function search(caller: object, options: FindOptions, directories: readonly Path[]): void {
  const roots = directories.flatMap((directory) => attempt([], () => rawName(directory, "directory")));
  const walker = walkerFor(options);
  const following = options.follow || options.follow_fast ? followingWalk(caller, walker, options) : undefined;
  for (const root of roots) {
    if (following) following.walk(root);
    else walk(root, walker);
  }
}

function walkerFor({ wanted, bydepth, preprocess, postprocess }: FindOptions): Walker {
  return {
    bottomUp: Boolean(bydepth),
    visit: (spot) => visit(wanted, spot),
    arrange: preprocess && ((entries, folder) => arrange(preprocess, entries, folder)),
    finish: postprocess && ((folder) => void postprocess(scriptName(folder))),
    failed(syscall, path, { code }) {
      const what = syscall === "stat" ? `stat ${scriptName(path)}` : `opendir(${scriptName(path)})`;
      setErrno(code);
      emitWarning(`Can't ${what}: ${errorMessage(code)}\n`);
    },
  };
}

/** The kinds of repeat that are an error, for each value of `follow_skip`. */
const FATAL_REPEATS = [["file", "directory", "link"], ["directory", "link"], []] as const;

function followingWalk(caller: object, walker: Walker, { follow, follow_skip }: FindOptions): FollowingWalk {
  const { FollowingWalk } = require("../../files/walkFollowing") as typeof import("../../files/walkFollowing");
  return new FollowingWalk(walker, {
    linksOnly: !follow,
    fatal: FATAL_REPEATS[follow_skip ?? 1],
    abort: (error) => die(asFatal(error, caller)),
  });
}

/** Every system accepts a path that is shorter than this. */
const SMALLEST_PATH_MAX = 1024;

/**
 * Calls `wanted`, and returns false if it called `prune`. Meanwhile `name` is an alias for the file, if the path is too long
 * for the system or is not valid UTF-8.
 */
function visit(wanted: FindOptions["wanted"], { path, folder, name, route, realPath }: Spot): boolean {
  let enters = true;
  const found: Found = {
    name: scriptName(path),
    dir: scriptName(folder),
    base: scriptName(name),
    prune: () => {
      enters = false;
    },
  };
  if (realPath !== undefined) found.fullname = scriptName(realPath);
  if (path.length < SMALLEST_PATH_MAX && !mayHaveLostBytes(found.name)) wanted(found);
  else withAlias(found.name, rawBytes(path.length < SMALLEST_PATH_MAX ? path : route), () => wanted(found));
  return enters;
}

function arrange(preprocess: NonNullable<FindOptions["preprocess"]>, entries: Entry[], folder: RawName): Entry[] {
  // Two names that are not valid UTF-8 may decode to the same string, so a string may stand for several entries.
  const byName = new Map<string, Entry[]>();
  for (const entry of entries) {
    const name = scriptName(entry.name);
    byName.set(name, [...(byName.get(name) ?? []), entry]);
  }
  const chosen = preprocess(
    entries.map(({ name }) => scriptName(name)),
    scriptName(folder),
  );
  if (!Array.isArray(chosen)) throw wrongType("the result of preprocess", "an array", chosen);
  return chosen.flatMap((name) => byName.get(checkString("a name from preprocess", name))?.shift() ?? []);
}
