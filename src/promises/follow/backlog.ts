// Works out which files of a log are still to be read.
import type { Place } from "./checkpoints";
import type { GapReason } from "./gaps";
import { identityOf, type Listings } from "./Listings";
import { isSameFile, locate, locateInRotated } from "./locate";
import type { LogFile } from "./LogFile";
import type { Probes } from "./Probes";
import type { Generation } from "./rotatedNames";

/** How far a log has been read. */
export type Progress =
  /** The lines after `place` are still to be read. */
  | { state: "inside"; place: Place }
  /** A file has been read to its end, which is `place`. `held` is that file, while it is open. */
  | { state: "finished"; place: Place; held?: LogFile }
  /** The rotated file that holds `place`, and all older ones, are not wanted. With no place, every file is. */
  | { state: "skipped"; place: Place | undefined };

export interface Backlog {
  /** Oldest first. The current log is the last, if it exists. */
  files: Generation[];
  /** Where to go on in the first of them, if that is the file which was being read or a copy of it. */
  offset?: number;
  /** The file before them, if it is known. */
  previous?: Generation;
  gap?: GapReason | undefined;
}

export async function backlogOf(progress: Progress, probes: Probes, listings: Listings): Promise<Backlog> {
  const { rotated, current } = probes.listing;
  const all = current ? [...rotated, current] : rotated;
  const { state, place } = progress;
  if (!place) return { files: all };

  const found = await find(progress, place, probes, listings);
  if (found) {
    const index = all.indexOf(found);
    if (state === "inside" || found === current) return { files: all.slice(index), offset: place.offset };
    return { files: all.slice(index + 1), previous: found };
  }

  const { modified = -Infinity } = place;
  const firstNewer = all.findIndex((generation) => generation === current || generation.stats.mtimeMs > modified);
  const files = firstNewer < 0 ? [] : all.slice(firstNewer);
  if (state === "inside") return { files, gap: current && isSameFile(current.stats, place) ? "truncated" : "missing" };
  // The finished file is gone, so later ones may have been rotated away too.
  return { files, gap: files.some((generation) => generation !== current) ? "missing" : undefined };
}

/**
 * Whether the numbers show that a file between two neighbours has been removed. They also skip one during a rotation,
 * which renames the older file first, but then the newer file has not changed since.
 */
export function isFileMissingBetween(older: Generation, newer: Generation): boolean {
  if (older.number === undefined || newer.number === undefined || older.number - newer.number < 2) return false;
  return (newer.number === 0 ? newer.stats.birthtimeNs : newer.stats.ctimeNs) >= older.stats.ctimeNs;
}

async function find(
  progress: Progress,
  place: Place,
  probes: Probes,
  listings: Listings,
): Promise<Generation | undefined> {
  if (progress.state === "skipped") return locateInRotated(probes, place);
  const { rotated, current } = probes.listing;
  if (progress.state === "finished" && progress.held) {
    // The inode of an open file cannot have gone to another.
    const identity = identityOf(progress.held.stats);
    const listed = [...rotated, current].find((generation) => generation && identityOf(generation.stats) === identity);
    if (listed || !(await progress.held.isDeleted())) return listed;
  }
  const found = await locate(probes, place);
  if (found || !current || place.tail === undefined || !(await probes.holds(current, place))) return found;
  // The log has been replaced by a copy of itself, as rsync does, unless the old file was only renamed.
  return progress.state === "finished" || !(await listings.hasInode(place.inode)) ? current : undefined;
}
