import { IOError } from "../base/errors";
import { emitWarning } from "../base/warnings";

export const BUFFER_SIZE = 65536;
const SMALLEST_READ_AHEAD = 4096;
const WARNINGS_OF_A_KIND = 100;

type WarningKind = "Wide character" | "does not map";

/** Which ways a file was opened. */
export interface Access {
  readonly read: boolean;
  readonly write: boolean;
  readonly append: boolean;
}

/**
 * The EAGAIN of a device that never waits. It is no failure, and no reason to give a part of a result: the driver waits
 * for the system and makes the same call again.
 */
export class NotYet extends IOError {}

/** What the layers of one stream share. */
export class Context {
  /** The size of the read buffer. Below the default, it is also the most that a buffering layer asks for. */
  readSize = BUFFER_SIZE;
  /** How much is worth reading on the chance that it is wanted: nothing after a seek, and more with each read. */
  ahead = BUFFER_SIZE;
  /**
   * Set while a driver that never waits is at work. It throws `NotYet` when the event loop is due a turn, so a loop that
   * may run long calls it wherever it could go on again.
   */
  pace: (() => void) | undefined = undefined;
  private counts: Map<WarningKind, number> | undefined;
  private queued: string[] | undefined;

  /** `path` is what errors and warnings call the file. */
  constructor(
    readonly path: string,
    readonly access: Access,
  ) {}

  /** How much a buffering layer asks of the one below, when `want` units are sure to be used. */
  readAhead(want: number): number {
    return this.readSize < BUFFER_SIZE ? this.readSize : Math.max(want, this.ahead);
  }

  /** Says that the device has been read. */
  readOn(): void {
    this.ahead = Math.min(Math.max(4 * this.ahead, SMALLEST_READ_AHEAD), BUFFER_SIZE);
  }

  /** Queues a warning. It is given later because a handler may print or throw, which a layer at work cannot bear. */
  warn(kind: WarningKind, describe: () => string): void {
    const count = ((this.counts ??= new Map<WarningKind, number>()).get(kind) ?? 0) + 1;
    if (count > WARNINGS_OF_A_KIND + 1) return;
    this.counts.set(kind, count);
    const message = count > WARNINGS_OF_A_KIND ? `Further "${kind}" warnings are left out` : describe();
    (this.queued ??= []).push(`${message} (${this.path}).\n`);
  }

  deliverWarnings(): void {
    while (this.queued?.length) emitWarning(this.queued.shift()!);
  }
}
