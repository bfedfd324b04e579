// What the names of rotated files say about their order.
import type { BigIntStats } from "node:fs";
import { syntax } from "../../files/syntax";
import type { RawName } from "../../sys/paths";

const COMPRESSED = /\.(?:gz|bz2|xz|zst|lz4|lzma|Z|zip)$/;
/** What logrotate adds to a name: a number, or with `dateext` a date and perhaps a time. */
const USUAL_SUFFIX = /^(?:\.\d{1,5}|[-._]\d[\d_T-]{6,}\d)$/;
const NUMBER = /^\.(\d{1,5})$/;
/** Only dates that start with the year sort as text. */
const DATE = /(?<!\d)(?:19|20)\d\d[-_]?(?:0[1-9]|1[0-2])[-_]?\d\d[\d_T-]*/;

/** The current log or one of its rotated files, as a listing found it. */
export interface Generation {
  path: RawName;
  stats: BigIntStats;
  /** 2 for `app.log.2`, and 0 for the log itself. */
  number?: number | undefined;
}

/** Whether `name` is one of logrotate's usual names for a rotated file of the log `logName`. */
export function isUsualName(name: RawName, logName: RawName): boolean {
  return name.startsWith(logName) && USUAL_SUFFIX.test(name.slice(logName.length).replace(COMPRESSED, ""));
}

/** The number in a name such as `app.log.2.gz`. */
export function numberOf(path: RawName, logName: RawName): number | undefined {
  const name = syntax.split(path)[2].replace(COMPRESSED, "");
  const digits = name.startsWith(logName) ? NUMBER.exec(name.slice(logName.length))?.[1] : undefined;
  return digits === undefined ? undefined : Number(digits);
}

/**
 * Sorts rotated files, oldest first. Numbers decide among numbered names, and dates among names that differ only in a
 * date. Modification times decide the rest.
 */
export function oldestFirst(files: readonly Generation[]): Generation[] {
  const series = new Map<string, Generation[]>();
  for (const file of withoutUnfinishedCopies(files).sort(byName)) {
    const key = seriesOf(file);
    if (!series.has(key)) series.set(key, []);
    series.get(key)!.push(file);
  }
  const timed = [...series.values()].flatMap((members) => {
    // A time that contradicts the names is raised, so that sorting by time keeps each series in order.
    let time = -Infinity;
    return members.map((file) => {
      time = Math.max(time, Number(file.stats.mtimeNs));
      return { file, time };
    });
  });
  return timed.sort((one, other) => one.time - other.time).map(({ file }) => file);
}

/** While a file is being compressed, it exists under both names, and only the uncompressed one is whole. */
function withoutUnfinishedCopies(files: readonly Generation[]): Generation[] {
  const byPath = new Map(files.map((file) => [file.path, file]));
  return files.filter(({ path, stats }) => {
    const original = COMPRESSED.test(path) ? byPath.get(stemOf(path)) : undefined;
    return !original || stats.ctimeNs < original.stats.birthtimeNs;
  });
}

function stemOf(path: RawName): RawName {
  return path.replace(COMPRESSED, "");
}

function seriesOf({ path, number }: Generation): string {
  if (number !== undefined) return stemOf(path).replace(/\d+$/, "\0number");
  return stemOf(path).replace(DATE, "\0date");
}

function byName(one: Generation, other: Generation): number {
  const byNumber = (other.number ?? -1) - (one.number ?? -1);
  const [first, second] = [stemOf(one.path), stemOf(other.path)];
  if (byNumber !== 0) return byNumber;
  if (first !== second) return first < second ? -1 : 1;
  return Number(one.stats.mtimeNs - other.stats.mtimeNs);
}
