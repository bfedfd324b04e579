import type { Dir } from "../../IO/Dir";
import { globOf, Handle } from "../../IO/Handle";
import { wrongType } from "../../base/arguments";
import { attempt } from "../../files/attempt";
import { lstat, stat, type Stats } from "../../files/calls";
import { EXECUTE, owns, permits, READ, WRITE } from "../../files/users";
import type { Path } from "../../sys/paths";
import { isPipe } from "../../sys/stat";
import { STDIN } from "../standard";
import { fileOf } from "./targets";
import { looksLike } from "./textOrBinary";

const SECONDS_A_DAY = 86400;
/** Perl's `$^T`. */
const START = Math.floor(Date.now() / 1000 - process.uptime());

const daysBeforeStart = (milliseconds: number): number => (START - Math.floor(milliseconds / 1000)) / SECONDS_A_DAY;

const MEASURES: Readonly<Record<string, (stats: Stats) => number>> = {
  "-s": (stats) => stats.size,
  "-M": (stats) => daysBeforeStart(stats.mtimeMs),
  "-A": (stats) => daysBeforeStart(stats.atimeMs),
  "-C": (stats) => daysBeforeStart(stats.ctimeMs),
};

const PROPERTIES: Readonly<Record<string, (stats: Stats, name: string) => boolean>> = {
  "-e": () => true,
  "-z": (stats) => stats.size === 0,
  "-f": (stats) => stats.isFile(),
  "-d": (stats) => stats.isDirectory(),
  "-l": (stats) => stats.isSymbolicLink(),
  "-p": isPipe,
  "-S": (stats) => stats.isSocket(),
  "-b": (stats) => stats.isBlockDevice(),
  "-c": (stats) => stats.isCharacterDevice(),
  "-u": (stats) => (stats.mode & 0o4000) !== 0,
  "-g": (stats) => (stats.mode & 0o2000) !== 0,
  "-k": (stats) => (stats.mode & 0o1000) !== 0,
  "-r": (stats, name) => permits("effective", READ, stats, name),
  "-w": (stats, name) => permits("effective", WRITE, stats, name),
  "-x": (stats, name) => permits("effective", EXECUTE, stats, name),
  "-o": (stats) => owns("effective", stats),
  "-R": (stats, name) => permits("real", READ, stats, name),
  "-W": (stats, name) => permits("real", WRITE, stats, name),
  "-X": (stats, name) => permits("real", EXECUTE, stats, name),
  "-O": (stats) => owns("real", stats),
};

/**
 * The size in bytes, or the days from the last change (`-M`), access (`-A`) or change of the inode (`-C`) to the start
 * of the program. `undefined` on failure. Perl: `-s`, `-M`, `-A`, `-C`.
 *
 * @group File operations
 */
export function fileTest(test: "-s" | "-M" | "-A" | "-C", file: Path | Handle | Dir): number | undefined;
/**
 * Perl's file tests: `-d $path` is `fileTest("-d", path)`. A file that cannot be looked at gives `false`, and sets
 * {@link errno}.
 *
 * | Tests | Ask whether it |
 * | --- | --- |
 * | `-e` `-z` | exists; is empty |
 * | `-f` `-d` `-l` `-p` `-S` `-b` `-c` | is a plain file, folder, symbolic link, pipe, socket, block or character device |
 * | `-r` `-w` `-x` `-o` | can be read, written or run by the effective user; is theirs |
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
  file: Path | Handle | Dir,
): boolean;
/**
 * Whether standard input is a terminal.
 *
 * @group File operations
 */
export function fileTest(test: "-t"): boolean;
export function fileTest(test: string, file?: Path | Handle | Dir): boolean | number | undefined {
  if (test === "-t") return attempt(false, () => isTerminal(file ?? STDIN));
  if (test === "-T" || test === "-B") {
    const kind = test === "-T" ? "text" : "binary";
    return attempt(false, () =>
      looksLike(kind, file instanceof Handle ? globOf(file) : (fileOf(file, "stat") as string)),
    );
  }
  if (Object.hasOwn(MEASURES, test)) return attempt(undefined, () => MEASURES[test](stat(fileOf(file, "fstat"))));
  if (!Object.hasOwn(PROPERTIES, test)) throw wrongType("test", 'one of Perl\'s file tests, such as "-d"', test);
  return attempt(false, () => {
    const target = fileOf(file, "fstat");
    if (typeof target !== "string") return PROPERTIES[test](stat(target), target.name);
    return PROPERTIES[test](test === "-l" ? lstat(target) : stat(target), target);
  });
}

function isTerminal(file: unknown): boolean {
  const target = fileOf(file, "isatty");
  return typeof target !== "string" && target.isTerminal;
}
