/**
 * Creating and removing trees of directories. Perl: `File::Path`.
 *
 * @module perlio/File/Path
 * @group Reference
 */
import { die, print } from "../../script";
import { checkInteger, checkOptions, wrongType } from "../../base/arguments";
import { setErrno } from "../../base/errno";
import { errorMessage } from "../../base/errors";
import { attempt } from "../../files/attempt";
import { asFatal } from "../../files/fatal";
import * as system from "../../files/calls";
import { holdsCurrentFolder, makeIfMissing, missingOnTheWayTo } from "../../files/ancestors";
import { isPath, literalName, type Path, type RawName, rawName, scriptName } from "../../sys/paths";
import { removeTree } from "../../files/removeTree";
import { groupNamed, userNamed } from "../../files/users";
import { emitWarning } from "../../base/warnings";

/**
 * The options of {@link make_path}.
 *
 * @group Types
 */
export interface MakePathOptions {
  /** The permissions of a new directory, less the umask. */
  mode?: number | undefined;
  /** The permissions of a new directory, whatever the umask. */
  chmod?: number | undefined;
  /** The owner of a new directory, by name or number. */
  owner?: string | number | undefined;
  /** The group of a new directory, by name or number. */
  group?: string | number | undefined;
  /** Whether to print the name of each new directory. */
  verbose?: boolean | number | undefined;
  /** An array that the call empties. It gets `{ [path]: message }` for each failure, which is then not thrown. */
  error?: Record<string, string>[] | undefined;
}

/**
 * The options of {@link remove_tree}.
 *
 * @group Types
 */
export interface RemoveTreeOptions {
  /** Whether to keep the given directories, and remove only their contents. */
  keep_root?: boolean | number | undefined;
  /** Whether to skip files that the user may not write, and to change no permissions. */
  safe?: boolean | number | undefined;
  /** Whether to print each removal. */
  verbose?: boolean | number | undefined;
  /** An array that the call empties. It gets the path of each file and directory that is removed. */
  result?: string[] | undefined;
  /** An array that the call empties. It gets `{ [path]: message }` for each failure, instead of a warning. */
  error?: Record<string, string>[] | undefined;
}

/** @inline */
type Paths = (Path | readonly Path[])[];
/** @inline */
type Flag = boolean | number | undefined;

/**
 * Creates directories and their missing parents, and returns the paths of those that it created. A failure throws an
 * {@link IOError}, as by {@link die}, unless the option `error` is given. Perl: `make_path`.
 *
 * @example
 * ```ts
 * import { make_path, remove_tree } from "perlio/File/Path";
 *
 * console.log(make_path("out/2024/06", { mode: 0o750 })); // [ 'out', 'out/2024', 'out/2024/06' ]
 * console.log(remove_tree("out")); // 3
 * ```
 * @group File::Path
 */
export function make_path(...args: Paths | [...Paths, MakePathOptions]): string[] {
  const [paths, options] = readArguments<MakePathOptions>(args, [
    "mode",
    "chmod",
    "owner",
    "group",
    "verbose",
    "error",
  ]);
  const mode = checkInteger("mode", options.mode ?? 0o777);
  if (options.chmod !== undefined) checkInteger("chmod", options.chmod);
  const uid = idOf("owner", options.owner, (name) => userNamed(name)?.uid);
  const gid = idOf("group", options.group, groupNamed);
  const made: string[] = [];

  function tryStep(path: string, step: () => void): void {
    try {
      step();
    } catch (error) {
      const failure = asFatal(error, make_path);
      if (!options.error) die(failure);
      options.error.push({ [path]: errorMessage(failure.code) });
    }
  }

  function make(folder: RawName): void {
    if (options.verbose) print(`mkdir ${scriptName(folder)}\n`);
    if (!makeIfMissing(folder, mode)) return;
    made.push(scriptName(folder));
    if (uid >= 0 || gid >= 0) system.chown(folder, uid, gid);
    if (options.chmod !== undefined) system.chmod(folder, options.chmod);
  }

  for (const path of paths) {
    tryStep(String(path), () => {
      for (const folder of missingOnTheWayTo(rawName(path))) tryStep(scriptName(folder), () => make(folder));
    });
  }
  return made;
}

/**
 * The older form of {@link make_path}, which takes one path or an array, then `verbose` and `mode`. Returns the directories
 * that it created, and throws on failure. Perl: `mkpath`.
 *
 * @group File::Path
 */
export function mkpath(paths: Path | readonly Path[], verbose?: Flag, mode?: number): string[];
/** With options, the same as {@link make_path}. @group File::Path */
export function mkpath(...args: [...Paths, MakePathOptions]): string[];
export function mkpath(...args: unknown[]): string[] {
  const [paths, verbose, mode] = args as [Path, Flag, number];
  return isOptions(args.at(-1)) ? make_path(...(args as Paths)) : make_path(paths, { verbose, mode });
}

/**
 * Removes files, and directories with their contents, and returns the number removed. A symbolic link is removed and never
 * followed. A missing path is ignored. What cannot be removed gets a warning and sets {@link errno}. Perl: `remove_tree`.
 *
 * @group File::Path
 */
export function remove_tree(...args: Paths | [...Paths, RemoveTreeOptions]): number {
  const [paths, options] = readArguments<RemoveTreeOptions>(args, ["keep_root", "safe", "verbose", "result", "error"]);

  function complain(path: RawName, what: string, why: string): void {
    if (options.error) options.error.push({ [scriptName(path)]: `cannot ${what}: ${why}` });
    else emitWarning(`cannot ${what} for ${scriptName(path)}: ${why}.\n`);
  }

  let count = 0;
  for (const root of paths.flatMap((path) => attempt([], () => rawName(path)))) {
    if (holdsCurrentFolder(root)) {
      complain(root, "remove path", "the current folder is in it");
      continue;
    }
    count += removeTree(root, {
      keepsRoot: Boolean(options.keep_root),
      safe: Boolean(options.safe),
      report(event, path, name) {
        if (event !== "skipped") options.result?.push(scriptName(path));
        if (options.verbose) print(`${event} ${scriptName(event === "unlink" ? path : name)}\n`);
      },
      failed: (action, path, { code }) => {
        setErrno(code);
        complain(path, action, errorMessage(code));
      },
    });
  }
  return count;
}

/**
 * The older form of {@link remove_tree}, which takes one path or an array, then `verbose` and `safe`. Returns the number
 * removed, and warns on failure. Perl: `rmtree`.
 *
 * @group File::Path
 */
export function rmtree(paths: Path | readonly Path[], verbose?: Flag, safe?: Flag): number;
/** With options, the same as {@link remove_tree}. @group File::Path */
export function rmtree(...args: [...Paths, RemoveTreeOptions]): number;
export function rmtree(...args: unknown[]): number {
  const [paths, verbose, safe] = args as [Path, Flag, Flag];
  return isOptions(args.at(-1)) ? remove_tree(...(args as Paths)) : remove_tree(paths, { verbose, safe });
}

function isOptions(value: unknown): boolean {
  return typeof value === "object" && value !== null && !isPath(value) && !Array.isArray(value);
}

/** Separates the paths from the options, checks both, and empties the arrays that the call is to fill. */
function readArguments<Options>(args: readonly unknown[], known: readonly string[]): [Path[], Options] {
  const last = args.at(-1);
  const hasOptions = isOptions(last);
  const options = (hasOptions ? last : {}) as Record<string, unknown>;
  const paths = (hasOptions ? args.slice(0, -1) : args).flat();
  checkOptions(options, known);
  for (const path of paths) if (!isPath(path)) throw wrongType("path", "a string, a URL or a Uint8Array", path);
  for (const name of ["error", "result"]) {
    const list = options[name] ?? [];
    if (!Array.isArray(list)) throw wrongType(name, "an array", list);
    list.length = 0;
  }
  return [paths as Path[], options as Options];
}

function idOf(
  option: string,
  given: string | number | undefined,
  lookUp: (name: RawName) => number | undefined,
): number {
  if (typeof given !== "string") return checkInteger(option, given ?? -1, -1);
  const id = /^\d+$/.test(given) ? Number(given) : lookUp(literalName(given));
  if (id === undefined) throw wrongType(option, "a number, or a name that the system knows", given);
  return id;
}
