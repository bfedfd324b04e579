import type { BigIntStats } from "node:fs";
import { Changes } from "../../async/channels/Changes";
import { statOfPath } from "../../async/channels/pool";
import { onAbort } from "../../async/channels/waiting";
import type { SystemPath } from "../../sys/paths";
import { identityOf, type Listings } from "./Listings";
import type { LogFile } from "./LogFile";

/** After a change that sent no event, the file is polled at the shortest interval for this long. */
const ALERT_MILLISECONDS = 10_000;

/** Waits for a change to a log. A poll of a quiet log costs one `stat`. Every wait rejects once `signal` is aborted. */
export class Watch {
  private readonly changes: Changes;
  private readonly stopListening: () => void;
  /** The state of the files at the last poll, or undefined if it is not known. */
  private state: string | undefined = undefined;
  private alertUntil = 0;

  constructor(
    private readonly path: SystemPath,
    private readonly listings: Listings,
    private readonly signal: AbortSignal,
  ) {
    this.changes = new Changes(path);
    this.stopListening = onAbort(signal, () => this.changes.close());
  }

  /** Whether the log's name still leads to `file`. */
  async isCurrent(file: LogFile): Promise<boolean> {
    return isFile(await statOfPath(this.path), file);
  }

  /** Waits until the log, its rotated files or the open `file` may have changed. */
  async untilChange(file: LogFile | undefined): Promise<void> {
    while (!(await this.pause(performance.now() < this.alertUntil))) {
      const before = this.state;
      this.state = await this.stateOf(file);
      if (this.state !== undefined && this.state === before) continue;
      if (this.state !== undefined && before !== undefined) this.alertUntil = performance.now() + ALERT_MILLISECONDS;
      return;
    }
    this.state = undefined;
  }

  /** Waits for an event, or until the next poll is due. Resolves with whether there was an event. */
  async pause(isShort: boolean): Promise<boolean> {
    this.signal.throwIfAborted();
    const hadEvent = await this.changes.next(isShort);
    this.signal.throwIfAborted();
    return hadEvent;
  }

  close(): void {
    this.stopListening();
    this.changes.close();
  }

  private async stateOf(file: LogFile | undefined): Promise<string | undefined> {
    const named = await statOfPath(this.path);
    if (file && isFile(named, file)) return describe(named);
    const stamp = await this.listings.stamp();
    const held = await file?.stat().catch(() => undefined);
    return stamp === undefined ? undefined : `${describe(named)} ${describe(held)} ${stamp}`;
  }
}

function isFile(stats: BigIntStats | undefined, file: LogFile): boolean {
  return stats !== undefined && identityOf(stats) === identityOf(file.stats);
}

function describe(stats: BigIntStats | undefined): string {
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}` : "missing";
}
