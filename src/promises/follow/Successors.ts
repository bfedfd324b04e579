import { nameInErrors } from "../../sys/paths";
import { codeOf, IOError } from "../../base/errors";
import { emitWarning } from "../../base/warnings";
import type { Progress } from "./backlog";
import type { Place } from "./checkpoints";
import { reportGap } from "./gaps";
import type { Start } from "./LineReader";
import { LogFile } from "./LogFile";
import { Rotation, type Step, UNSETTLED } from "./Rotation";
import type { Settings } from "./settings";
import { Watch } from "./Watch";

/** An open file that has data, and where to start in it. */
export interface Assignment extends Start {
  file: LogFile;
  /** The place that `offset` came from, if any. */
  place?: Place | undefined;
}

/** Waits for each file of a log in turn, opens it, and reports the gaps between them. */
export class Successors {
  readonly rotation: Rotation;
  /** Until a file has been opened, a failure to open one is taken for the program's mistake, and is thrown. */
  private hasOpened = false;
  private hasWarned = false;

  constructor(
    private readonly settings: Settings,
    private readonly signal: AbortSignal,
  ) {
    this.rotation = new Rotation(settings.path, settings.rotated, signal);
  }

  /** The file that `from` points into. */
  async first(): Promise<Assignment> {
    const { path, from } = this.settings;
    const file = await LogFile.open(path, false, this.signal).catch((error) => {
      if (codeOf(error) !== "ENOENT") throw error;
    });
    this.hasOpened = file !== undefined;
    const isCheckpoint = typeof from === "object" && "inode" in from;
    if (file && file.head.length > 0 && !isCheckpoint) {
      if (from === "start") return { file, offset: 0, linesBefore: 0 };
      return { file, offset: Number(file.stats.size), linesBefore: from.last };
    }
    await file?.close();
    return this.after(isCheckpoint ? { state: "inside", place: from } : await this.rotation.skipRotated());
  }

  /** The next file that has data after `progress`. This closes the file that `progress` holds. */
  async after(start: Progress): Promise<Assignment> {
    const watch = this.watch();
    const open = new Set<LogFile>(start.state === "finished" && start.held ? [start.held] : []);
    /** The current log while it is empty. It stays open, since its writer may go on with it after a rename. */
    let empty: LogFile | undefined;
    try {
      for (let progress = start; ;) {
        if (empty && !(await watch.isCurrent(empty))) await empty.refresh().catch(() => {});
        const step: Step | typeof UNSETTLED = empty?.head.length ? { file: empty } : await this.ask(progress);
        const { file, offset, gap, progress: later }: Step = step === UNSETTLED ? {} : step;
        if (file) open.add(file);
        if (gap) await reportGap(gap, this.settings);
        if (file?.head.length) {
          open.delete(file);
          this.rotation.reset();
          this.hasWarned = false;
          return { file, offset: offset ?? 0, linesBefore: 0, place: offset ? progress.place : undefined };
        }
        empty ??= file;
        progress = later ?? withoutFile(progress);
        await closeAll(open, empty);
        await (step === UNSETTLED ? watch.pause(true) : watch.untilChange(empty));
      }
    } finally {
      watch.close();
      await closeAll(open);
    }
  }

  /** As `Rotation.next`, but a log that cannot be opened gives one warning and is asked for again later. */
  async ask(progress: Progress): Promise<Step | typeof UNSETTLED> {
    try {
      const step = await this.rotation.next(progress);
      this.hasOpened ||= step !== UNSETTLED && step.file !== undefined;
      return step;
    } catch (error) {
      if (!(error instanceof IOError) || (!this.hasOpened && error.code !== "ENOENT")) throw error;
      if (error.code === "ENOENT" || this.hasWarned) return UNSETTLED;
      this.hasWarned = true;
      emitWarning(`Waiting until ${nameInErrors(this.settings.path)} can be read: ${error.message}\n`);
      return UNSETTLED;
    }
  }

  watch(): Watch {
    return new Watch(this.settings.path, this.rotation.listings, this.signal);
  }
}

function withoutFile(progress: Progress): Progress {
  return progress.state === "finished" ? { state: "finished", place: progress.place } : progress;
}

async function closeAll(files: Set<LogFile>, except?: LogFile): Promise<void> {
  for (const file of files) {
    if (file === except) continue;
    files.delete(file);
    await file.close();
  }
}
