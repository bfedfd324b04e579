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

/** The part of the asynchronous driver that the layers see. */
export interface Pacer {
  /** Throws `NotYet` if the event loop is due to run. */
  pace(): void;
  /** Throws `NotYet`, and has the call made again once `work` has resolved. */
  waitFor(work: Promise<void>): never;
}

/** What the layers of one stream share. */
export class Context {
  /** The size of the read buffer. Below the default, it is also the most that a buffering layer asks for. */
  readSize = BUFFER_SIZE;
  /** How many bytes to read ahead: none after a seek, and more with each read. */
  ahead = BUFFER_SIZE;
  /**
   * Whether input and output are independent, as on a socket. A read then neither flushes nor fails because of output, a
   * print leaves the input alone, and offsets count the input only. Set it before any layer is pushed.
   */
  isDuplex = false;
  /** How many bytes the device has taken from the file. */
  bytesRead = 0;
  private pacer: Pacer | undefined = undefined;
  private counts: Map<WarningKind, number> | undefined;
  private queued: string[] | undefined;

  /** `path` is what errors and warnings call the file. */
  constructor(
    readonly path: string,
    public access: Access,
  ) {}

  /** Whether the asynchronous driver is making the current call, so that nothing may wait. */
  get isDriven(): boolean {
    return this.pacer !== undefined;
  }

  /** For the driver: from now until `endAttempt`, calls throw `NotYet` instead of waiting. */
  beginAttempt(pacer: Pacer): void {
    this.pacer = pacer;
  }

  endAttempt(): void {
    this.pacer = undefined;
  }

  /** Runs code of the program's, which cannot be repeated after a `NotYet`. Its calls on this stream wait as usual. */
  undriven<Result>(action: () => Result): Result {
    const { pacer } = this;
    this.pacer = undefined;
    try {
      return action();
    } finally {
      this.pacer = pacer;
    }
  }

  /** Under the driver, throws `NotYet` if the event loop is due to run. Call it only where the progress so far is saved. */
  pace(): void {
    this.pacer?.pace();
  }

  /** For a layer that has started `work` of its own in the thread pool. Call it only if `isDriven`. */
  waitFor(work: Promise<void>): never {
    return this.pacer!.waitFor(work);
  }

  /** `chunks`, with a `pace` after each has been dealt with. */
  *paced(chunks: Iterable<Buffer>): Generator<Buffer> {
    for (const chunk of chunks) {
      yield chunk;
      this.pace();
    }
  }

  /** How much a buffering layer asks of the one below, when `want` units are sure to be used. */
  readAhead(want: number): number {
    return this.readSize < BUFFER_SIZE ? this.readSize : Math.max(want, this.ahead);
  }

  /** Called after each read of the device, so that reads in sequence grow. */
  growReadAhead(): void {
    this.ahead = Math.min(Math.max(4 * this.ahead, SMALLEST_READ_AHEAD), BUFFER_SIZE);
  }

  /** Queues a warning. A handler may print or throw, so it must not run in the middle of a layer's method. */
  warn(kind: WarningKind, describe: () => string): void {
    this.counts ??= new Map();
    const count = (this.counts.get(kind) ?? 0) + 1;
    if (count > WARNINGS_OF_A_KIND + 1) return;
    this.counts.set(kind, count);
    const message = count > WARNINGS_OF_A_KIND ? `Further "${kind}" warnings are left out` : describe();
    this.queued ??= [];
    this.queued.push(`${message} (${this.path}).\n`);
  }

  deliverWarnings(): void {
    while (this.queued?.length) this.deliver(this.queued.shift()!);
  }

  private deliver(message: string): void {
    this.undriven(() => emitWarning(message));
  }
}
