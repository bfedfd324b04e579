import type { Dir } from "../../IO/Dir";
import { globOf, Handle } from "../../IO/Handle";
import { wrongType } from "../../base/arguments";
import { attempt } from "../../files/attempt";
import type { Stats } from "../../files/calls";
import { EXECUTE, type Identity, owns, permits, READ, WRITE } from "../../files/users";
import type { Path } from "../../sys/paths";
import { isPipe } from "../../sys/stat";
import { STDIN } from "../standard";
import { fileOf, statsOf } from "./targets";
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

const PROPERTIES: Readonly<Record<string, (stats: Stats, file: unknown) => boolean>> = {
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
export function fileTest(test: "-s" | "-M" | "-A" | "-C", file: Path | Handle | Dir): number | undefined;
/**
 * Perl's file tests: `-d $path` is `fileTest("-d", path)`. If `stat` fails, it returns `false` and sets
 * {@link errno}.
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
  file: Path | Handle | Dir,
): boolean;
/**
 * Returns whether standard input is a terminal.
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
  if (Object.hasOwn(MEASURES, test)) {
    const stats = statsOf(file, true);
    return stats && MEASURES[test](stats);
  }
  if (!Object.hasOwn(PROPERTIES, test)) throw wrongType("test", 'one of Perl\'s file tests, such as "-d"', test);
  const stats = statsOf(file, test !== "-l");
  return stats !== undefined && PROPERTIES[test](stats, file);
}

/** Windows decides by the name's extension, so this needs more than `stats`. */
function isExecutable(identity: Identity, stats: Stats, file: unknown): boolean {
  const target = fileOf(file, "fstat");
  return permits(identity, EXECUTE, stats, typeof target === "string" ? target : target.name);
}

function isTerminal(file: unknown): boolean {
  const target = fileOf(file, "isatty");
  return typeof target !== "string" && target.isTerminal;
}
