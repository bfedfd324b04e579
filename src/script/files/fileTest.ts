import type { Dir } from "../../IO/Dir";
import { globOf, Handle } from "../../IO/Handle";
import { wrongType } from "../../base/arguments";
import { attempt } from "../../files/attempt";
import { ifPossible } from "../../files/calls";
import { EXECUTE, type Identity, owns, permits, READ, WRITE } from "../../files/users";
import type { Path } from "../../sys/paths";
import { type Stat, toStat } from "../../sys/stat";
import { STDIN } from "../standard";
import { isStat, originOf } from "./statOrigins";
import { fileOf, statsOf } from "./targets";
import { looksLike } from "./textOrBinary";

const SECONDS_A_DAY = 86400;
/** Perl's `$^T`. */
const START = Math.floor(Date.now() / 1000 - process.uptime());

const daysBeforeStart = (seconds: number): number => (START - seconds) / SECONDS_A_DAY;

/** `type` is a value of the bits S_IFMT of a mode. */
function hasType(type: number): (stats: Stat) => boolean {
  return ({ mode }) => (mode & 0o170000) === type;
}

const MEASURES: Readonly<Record<string, (stats: Stat) => number>> = {
  "-s": (stats) => stats.size,
  "-M": (stats) => daysBeforeStart(stats.mtime),
  "-A": (stats) => daysBeforeStart(stats.atime),
  "-C": (stats) => daysBeforeStart(stats.ctime),
};

const PROPERTIES: Readonly<Record<string, (stats: Stat, file: unknown) => boolean>> = {
  "-e": () => true,
  "-z": (stats) => stats.size === 0,
  "-f": hasType(0o100000),
  "-d": hasType(0o040000),
  "-l": hasType(0o120000),
  "-p": hasType(0o010000),
  "-S": hasType(0o140000),
  "-b": hasType(0o060000),
  "-c": hasType(0o020000),
  "-u": (stats) => (stats.mode & 0o4000) !== 0,
  "-g": (stats) => (stats.mode & 0o2000) !== 0,
  "-k": (stats) => (stats.mode & 0o1000) !== 0,
  "-r": (stats) => permits("effective", READ, stats),
  "-w": (stats) => permits("effective", WRITE, stats),
  "-x": (stats, file) => isExecutable("effective", stats, file),
  "-o": (stats) => owns("effective", stats),
  "-R": (stats) => permits("real", READ, stats),
  "-W": (stats) => permits("real", WRITE, stats),
  "-X": (stats, file) => isExecutable("real", stats, file),
  "-O": (stats) => owns("real", stats),
};

/**
 * Returns the size in bytes (`-s`), or the age in days, at the start of the program, of the last modification (`-M`),
 * access (`-A`) or inode change (`-C`). Returns `undefined` on failure. Perl: `-s`, `-M`, `-A`, `-C`.
 *
 * @group File operations
 */
export function fileTest(test: "-s" | "-M" | "-A" | "-C", file: Path | Handle | Dir | Stat): number | undefined;
/**
 * Perl's file tests: `-d $path` is `fileTest("-d", path)`. If `stat` fails, it returns `false` and sets
 * {@link errno}. Given the result of {@link stat} or {@link lstat}, which stands in for Perl's `_`, it does not look at
 * the file again, except to read it for `-T` and `-B`.
 *
 * | Tests | Ask whether it |
 * | --- | --- |
 * | `-e` `-z` | exists; is empty |
 * | `-f` `-d` `-l` `-p` `-S` `-b` `-c` | is a plain file, directory, symbolic link, pipe, socket, block or character device |
 * | `-r` `-w` `-x` `-o` | can be read, written or run by the effective user; is owned by that user |
 * | `-R` `-W` `-X` `-O` | the same for the real user |
 * | `-u` `-g` `-k` | has the set-user-ID, set-group-ID or sticky bit |
 * | `-T` `-B` | looks like text; looks binary. An empty file is both |
 * | `-t` | is a handle on a terminal |
 *
 * @example
 * ```ts
 * import { die, errno, fileTest } from "perlio";
 *
 * fileTest("-d", ".") || die(`.: ${errno}\n`);
 * ```
 * @group File operations
 */
export function fileTest(
  test: `-${"e" | "z" | "f" | "d" | "l" | "p" | "S" | "b" | "c" | "r" | "w" | "x" | "o" | "R" | "W" | "X" | "O" | "u" | "g" | "k" | "T" | "B" | "t"}`,
  file: Path | Handle | Dir | Stat,
): boolean;
/**
 * Returns whether standard input is a terminal.
 *
 * @group File operations
 */
export function fileTest(test: "-t"): boolean;
export function fileTest(test: string, file?: Path | Handle | Dir | Stat): boolean | number | undefined {
  if (test === "-t") return attempt(false, () => isTerminal(file ?? STDIN));
  if (test === "-T" || test === "-B") {
    const target = isStat(file) ? originOf(file) : file;
    if (target === undefined && isStat(file))
      throw new TypeError(`${test} needs a Stat from the function stat or lstat`);
    const kind = test === "-T" ? "text" : "binary";
    return attempt(false, () =>
      looksLike(kind, target instanceof Handle ? globOf(target) : (fileOf(target, "stat") as string)),
    );
  }
  if (Object.hasOwn(MEASURES, test)) {
    const stats = statusOf(file, true);
    return stats && MEASURES[test](stats);
  }
  if (!Object.hasOwn(PROPERTIES, test)) throw wrongType("test", 'one of Perl\'s file tests, such as "-d"', test);
  const stats = statusOf(file, test !== "-l");
  return stats !== undefined && PROPERTIES[test](stats, file);
}

function statusOf(file: unknown, followsLinks: boolean): Stat | undefined {
  if (isStat(file)) return file;
  const stats = statsOf(file, followsLinks);
  return stats && toStat(stats);
}

/** Windows decides by the name's extension, so this needs more than `stats`. */
function isExecutable(identity: Identity, stats: Stat, file: unknown): boolean {
  const origin = isStat(file) ? originOf(file) : file;
  // A handle that has been closed since has no name.
  const target = origin === undefined ? "" : (ifPossible(() => fileOf(origin, "fstat")) ?? "");
  return permits(identity, EXECUTE, stats, typeof target === "string" ? target : target.name);
}

function isTerminal(file: unknown): boolean {
  const target = fileOf(file, "isatty");
  return typeof target !== "string" && target.isTerminal;
}
