import type { SystemPath } from "../../sys/paths";
import { IOError } from "../../base/errors";
import { type Backlog, backlogOf, isFileMissingBetween, type Progress } from "./backlog";
import type { Place } from "./checkpoints";
import type { GapReason } from "./gaps";
import { identityOf, type Listing, Listings } from "./Listings";
import { isAsNewAs, locate } from "./locate";
import type { LogFile } from "./LogFile";
import { Probes } from "./Probes";
import type { Generation } from "./rotatedNames";

/** How long a rotated file may be unreadable before it is skipped. logrotate sets its owner and mode after creating it. */
const PATIENCE_MILLISECONDS = 3000;
/** How long `copytruncate` is given to truncate a log after copying it. */
const TRUNCATION_DELAY_MILLISECONDS = 1000;
/** Two logs are not expected to start with this many equal bytes. */
export const LONGEST_BANNER = 1 << 16;

/** What to do next. */
export interface Step {
  /** The file to read, which the caller must close. The current log may still be empty. */
  file?: LogFile | undefined;
  /** Set if `file` goes on with the log that was being read. */
  offset?: number | undefined;
  gap?: GapReason | undefined;
  /** After a gap, the progress to go on from if `file` is empty, so that the gap is reported once. */
  progress?: Progress | undefined;
}

/** Says that a rotation is under way, and that the question must be asked again a little later. */
export const UNSETTLED = "unsettled";

/** Chooses the next file to read among the current log and its rotated files. */
export class Rotation {
  readonly listings: Listings;
  private readonly verdicts = new Map<string, boolean>();
  /** When a rotated file that is needed was first found unreadable. */
  private unreadableSince: number | undefined = undefined;
  /** The stamp of the directories when `wasCopied` last looked. */
  private checkedStamp: string | undefined = undefined;

  /** Without `rotated`, the files with the usual names are not read, but they still show whether lines were missed. */
  constructor(
    path: SystemPath,
    private readonly rotated: boolean | string,
    private readonly signal: AbortSignal,
  ) {
    this.listings = new Listings(path, typeof rotated === "string" ? rotated : undefined);
  }

  /** The progress of a reader that wants none of the files that are rotated by now. */
  async skipRotated(): Promise<Progress> {
    return skipAll(await this.look());
  }

  /** It reports nothing and may be asked again. It rejects if the current log is next and cannot be opened. */
  async next(progress: Progress): Promise<Step | typeof UNSETTLED> {
    for (;;) {
      const probes = await this.look();
      const outcome = await this.choose(progress, probes).then(
        (step) => ({ step, error: undefined }),
        (error: unknown) => ({ step: undefined, error }),
      );
      const file = typeof outcome.step === "object" ? outcome.step.file : undefined;
      let isValid = false;
      try {
        // If files were renamed meanwhile, the answer may be wrong, and a failure means nothing.
        isValid = summaryOf(await this.listings.list()) === summaryOf(probes.listing);
      } finally {
        if (!isValid) await file?.close();
      }
      if (!isValid) continue;
      if (!outcome.step) throw outcome.error;
      return outcome.step;
    }
  }

  /** Drops what was remembered for the choice of the file that is now being read. */
  reset(): void {
    this.verdicts.clear();
    this.unreadableSince = undefined;
  }

  /** Whether the log was copied and truncated since `place` was read, though it starts as it did. */
  async wasCopied(place: Place): Promise<boolean> {
    const stamp = await this.listings.stamp();
    if (stamp !== undefined && stamp === this.checkedStamp) return false;
    this.checkedStamp = stamp;
    try {
      const probes = await this.look();
      const { rotated, current } = probes.listing;
      const isStillLog = String(current?.stats.ino) === place.inode;
      const mayHaveCopy = isStillLog && rotated.some(({ stats }) => isAsNewAs(stats, place));
      return mayHaveCopy && (await locate(probes, place)) !== current;
    } catch (error) {
      // The open file can still be read, even if its name cannot be opened now.
      if (error instanceof IOError) return false;
      throw error;
    }
  }

  private async look(): Promise<Probes> {
    this.signal.throwIfAborted();
    return new Probes(await this.listings.list(), this.verdicts, this.signal);
  }

  private async choose(progress: Progress, probes: Probes): Promise<Step | typeof UNSETTLED> {
    const backlog = await backlogOf(progress, probes, this.listings);
    const { place } = progress;
    const mayBeInUnreadable = place && [...probes.failures.keys()].some(({ stats }) => isAsNewAs(stats, place));
    if (backlog.gap && mayBeInUnreadable && this.waitsForUnreadable()) return UNSETTLED;

    const step = await this.firstOf(backlog, probes);
    if (step === UNSETTLED || !step.gap || step.file?.head.length !== 0) return step;
    return { ...step, progress: await skipAll(probes) };
  }

  /** Opens the first file of the backlog that is to be read. */
  private async firstOf(backlog: Backlog, probes: Probes): Promise<Step | typeof UNSETTLED> {
    let { gap, previous } = backlog;
    for (const generation of backlog.files) {
      const offset = generation === backlog.files[0] ? backlog.offset : undefined;
      if (previous && isFileMissingBetween(previous, generation)) gap ??= "missing";
      previous = generation;
      if (generation === probes.listing.current) return { file: await probes.open(generation), offset, gap };

      const isCopy = offset === undefined && (await isCopyOfCurrent(generation, probes));
      if (isCopy === UNSETTLED) return UNSETTLED;
      if (isCopy) continue;
      // The file that was being read may yet grow, so it is opened even if it has nothing new.
      const isWanted = (this.rotated && offset) || (await probes.hasDataAfter(generation, offset ?? 0));
      if (!isWanted) continue;
      if (!this.rotated) {
        gap ??= "rotated";
        continue;
      }
      const file = await probes.open(generation);
      if (file) return { file, offset, gap };
      if (probes.failures.get(generation)!.code !== "ENOTSUP" && this.waitsForUnreadable()) return UNSETTLED;
      gap ??= "unreadable";
    }
    // The log may only have been moved away for a moment, so a gap waits until it is back.
    return {};
  }

  private waitsForUnreadable(): boolean {
    this.unreadableSince ??= performance.now();
    return this.rotated !== false && performance.now() - this.unreadableSince < PATIENCE_MILLISECONDS;
  }
}

async function skipAll(probes: Probes): Promise<Progress> {
  const newest = probes.listing.rotated.at(-1);
  return { state: "skipped", place: newest && (await probes.placeIn(newest)) };
}

/** Whether a rotated file is a copy of a log that has not been truncated yet. Reading both would repeat its lines. */
async function isCopyOfCurrent(generation: Generation, probes: Probes): Promise<boolean | typeof UNSETTLED> {
  const log = probes.listing.current?.stats;
  const { birthtimeNs, mtimeNs, mtimeMs, size } = generation.stats;
  // A file that was renamed is older than the log that took its name.
  const wasRenamed = !log || birthtimeNs <= log.birthtimeNs;
  if (size === 0n || wasRenamed || !(await probes.isStartOfCurrent(generation))) return false;
  if (log.mtimeNs <= mtimeNs || size > LONGEST_BANNER) return true;
  // Either lines were added before the truncation, or it is over and the new log starts as the old one did.
  return Math.abs(Date.now() - Number(mtimeMs)) < TRUNCATION_DELAY_MILLISECONDS && UNSETTLED;
}

function summaryOf({ rotated, current }: Listing): string {
  return [...rotated, current].map((file) => file && `${identityOf(file.stats)} ${file.path}`).join("\0");
}
