import { codeOf } from "../../base/errors";
import type { Progress } from "./backlog";
import type { Batch } from "./Batch";
import { reportGap } from "./gaps";
import { Truncated } from "./GrowingFile";
import { LineReader } from "./LineReader";
import type { LogFile } from "./LogFile";
import { LONGEST_BANNER, UNSETTLED } from "./Rotation";
import type { Settings } from "./settings";
import type { Assignment, Successors } from "./Successors";
import type { Watch } from "./Watch";

/** How long a deleted log is kept open after its last change. Its writer may not have moved to the new file yet. */
const DELETED_LOG_MILLISECONDS = 6000;

/** Why a file is left. A "copy" has taken its place and goes on with the same log. */
type Ending = "successor" | "copy" | "deleted";

/** Follows one file of a log, until it is truncated or another file has the next lines. */
export class FileFollower {
  private readonly file: LogFile;
  private readonly reader: LineReader;
  private readonly watch: Watch;
  /** When the file was first found deleted with nothing new after this position. */
  private deletion: { position: number; time: number } | undefined = undefined;

  constructor(
    private readonly assignment: Assignment,
    private readonly successors: Successors,
    private readonly settings: Settings,
  ) {
    this.file = assignment.file;
    this.reader = new LineReader(this.file, assignment, settings.textOptions, settings.maxLength);
    this.watch = successors.watch();
  }

  /** Gives the lines, and returns how far the log has been read. It closes the file, unless the result holds it. */
  async *batches(): AsyncGenerator<Batch, Progress> {
    const { file, reader } = this;
    let held: LogFile | undefined;
    try {
      const ending = yield* this.untilEnding();
      const last = ending === "copy" ? undefined : await reader.finish();
      if (last) yield last;
      held = file;
      return { state: "finished", place: reader.source.place, held };
    } catch (error) {
      // ESTALE says that another machine has deleted the file.
      if (!(error instanceof Truncated) && codeOf(error) !== "ESTALE") throw error;
      const place = error instanceof Truncated ? error.place : undefined;
      return { state: "inside", place: place ?? reader.place ?? this.assignment.place ?? reader.source.place };
    } finally {
      this.watch.close();
      await reader.close();
      if (!held) await file.close();
    }
  }

  private async *untilEnding(): AsyncGenerator<Batch, Ending> {
    const { file, watch } = this;
    const { source } = this.reader;
    for (;;) {
      yield* this.available();
      if (file.isDamaged) {
        this.reader.dropUnfinished();
        await reportGap("unreadable", this.settings);
      }
      if (file.isCompressed) return "successor";
      if (await watch.isCurrent(file)) {
        await (source.endsInNuls ? watch.pause(false) : watch.untilChange(file));
        continue;
      }

      const { position } = source;
      const ending = await this.ending();
      // The writer may have added its last lines while the next file was looked for.
      yield* this.available();
      if (source.position !== position) continue;
      if (ending && ending !== UNSETTLED) return ending;
      await (ending || this.deletion || source.endsInNuls ? watch.pause(true) : watch.untilChange(file));
    }
  }

  /** The lines that the file has now. */
  private async *available(): AsyncGenerator<Batch, void> {
    for (;;) {
      const before = this.reader.place;
      const batch = await this.reader.next();
      if (!batch) return;
      // Within a banner, the bytes cannot show that the log was truncated and has started again.
      const mayBeInBanner = before && before.offset > 0 && before.offset < LONGEST_BANNER && !this.file.isRotated;
      if (mayBeInBanner && (await this.successors.rotation.wasCopied(before))) throw new Truncated(before);
      yield batch;
    }
  }

  /** For a file that no longer has the log's name. An empty successor does not count: the writer may not have moved. */
  private async ending(): Promise<Ending | typeof UNSETTLED | undefined> {
    const { file } = this;
    const { place, position } = this.reader.source;
    const step = await this.successors.ask({ state: "finished", place, held: file });
    if (step !== UNSETTLED && step.file) {
      await step.file.close();
      if (step.file.head.length > 0) return step.offset === undefined ? "successor" : "copy";
    }
    if (await file.isDeleted()) {
      if (this.deletion?.position !== position) this.deletion = { position, time: performance.now() };
      if (performance.now() - this.deletion.time > DELETED_LOG_MILLISECONDS) return "deleted";
    }
    return step === UNSETTLED ? step : undefined;
  }
}
