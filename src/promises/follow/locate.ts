// Finds the file that a place is in, after any number of rotations.
//
// No single sign is enough. A copy or a compressed file has another inode, and a new file may get the inode of a removed
// one. Contents are alike as far as the banner that every log starts with. Times can be set by anyone. So contents must
// match, and inodes and times choose among the files that do. In doubt the older file wins, which repeats lines rather
// than losing them.
import type { BigIntStats } from "node:fs";
import type { Place } from "./checkpoints";
import type { Probes } from "./Probes";
import type { Generation } from "./rotatedNames";

/** Whether this is the very file in which `place` was read, and not a later one with the same inode. */
export function isSameFile(stats: BigIntStats, { inode, modified }: Place): boolean {
  return String(stats.ino) === inode && (modified === undefined || stats.birthtimeMs <= modified);
}

/** Whether the file was last written when `place` was read, or later. */
export function isAsNewAs({ mtimeMs }: BigIntStats, { modified = -Infinity }: Place): boolean {
  // Some compressors keep only the whole seconds of a time.
  return (mtimeMs % 1000n === 0n ? mtimeMs + 999n : mtimeMs) >= modified;
}

/** Finds `place` in the current log, if that still has its inode, or else among the rotated files. */
export async function locate(probes: Probes, place: Place): Promise<Generation | undefined> {
  const { current } = probes.listing;
  if (!current || String(current.stats.ino) !== place.inode || !(await probes.holds(current, place))) {
    return locateInRotated(probes, place);
  }
  return (await copyTakenSince(probes, place)) ?? current;
}

export async function locateInRotated(probes: Probes, place: Place): Promise<Generation | undefined> {
  const { rotated } = probes.listing;
  const likeliestFirst = new Set([
    // Where the system records no time of birth, an inode that was used again cannot be told.
    ...rotated.filter(({ stats }) => stats.birthtimeMs > 0n && isSameFile(stats, place)),
    ...rotated.filter(({ stats }) => isAsNewAs(stats, place)),
    ...rotated.toReversed(),
  ]);
  for (const generation of likeliestFirst) if (await probes.holds(generation, place)) return generation;
  return undefined;
}

/** The current log seems to hold `place`. It may still be a later log that starts alike, if the earlier one was copied. */
async function copyTakenSince(probes: Probes, place: Place): Promise<Generation | undefined> {
  const { modified } = place;
  if (modified === undefined) return undefined;
  for (const generation of probes.listing.rotated) {
    const { stats } = generation;
    const isNewFile = (stats.birthtimeMs || stats.ctimeMs) > modified && isAsNewAs(stats, place);
    if (!isNewFile || !(await probes.holds(generation, place))) continue;
    if (!(await probes.isStartOfCurrent(generation))) return generation;
  }
  return undefined;
}
