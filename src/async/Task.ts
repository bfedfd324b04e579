import { IOError } from "../base/errors";
import { type Attempts, UNFINISHED } from "./Attempts";
import type { Request, Wait } from "./Request";
import { isTurnDue, nextTurn } from "./turns";

/** Output that a queued call holds, and that the stream does not have yet. */
export interface HeldOutput {
  /** False once the stream has taken it. */
  isHeld(): boolean;
  /** For the exit: hands it to the stream without the event loop, and says whether that worked. */
  handOver?(): boolean;
}

/** What the work of a queued call can do while it is first in its queue. */
export type RunningTask = Pick<Task, "complete" | "waitForOthers">;

/** One call that could not finish at once. It knows what the call is waiting for, and how to give that up. */
export class Task {
  /** Why the call is given up. */
  private stopped: { reason: unknown } | undefined = undefined;
  /** Why the call may no longer wait for another process, even if it goes on. */
  private waitsRefused: { reason: unknown } | undefined = undefined;
  /** The name of the file, once its handle is closing. */
  private closingPath: string | undefined = undefined;
  private wait: { syscall: Wait; reject: (reason: unknown) => void } | undefined = undefined;

  /** `beforeWait` is called each time that the task starts to wait for another process. */
  constructor(
    private readonly attempts: Attempts,
    private readonly beforeWait: (syscall: Wait) => void,
    readonly output: HeldOutput | undefined,
  ) {}

  get isStopped(): boolean {
    return this.stopped !== undefined;
  }

  /** Whether it has output that is still to be written. */
  get holdsOutput(): boolean {
    return !this.stopped && this.output?.isHeld() === true;
  }

  /**
   * Makes attempts at `step` until one finishes, and waits in between for what the last one needed. `awaited` is what an
   * attempt before this call needed.
   */
  async complete<Result>(step: () => Result, awaited?: Request<unknown>): Promise<Result> {
    const { attempts } = this;
    for (let request = awaited; ;) {
      if (request) {
        await (request.waitsFor ? this.waitForOthers(request.watch(), request.waitsFor) : request.run());
        if (isTurnDue()) await attempts.awaitTurn();
      }
      this.throwIfStopped();
      const result = attempts.make(step);
      if (result !== UNFINISHED) return result;
      request = attempts.awaited;
      if (!request) await attempts.awaitTurn();
    }
  }

  /** Waits for an `event` that is up to another process. A signal ends the wait, and so does the close unless it is a write. */
  async waitForOthers(event: Promise<void>, syscall: Wait): Promise<void> {
    if (this.waitsRefused) throw this.waitsRefused.reason;
    try {
      await new Promise<void>((resolve, reject) => {
        this.wait = { syscall, reject };
        this.beforeWait(syscall);
        if (this.closingPath !== undefined) void this.cancelWaitUnlessReady();
        event.then(resolve, reject);
      });
    } finally {
      this.wait = undefined;
    }
  }

  throwIfStopped(): void {
    if (this.stopped) throw this.stopped.reason;
  }

  /** Makes the task fail with `reason` before its next attempt. */
  stop(reason: unknown): void {
    this.stopped ??= { reason };
    this.refuseWaits(reason);
  }

  /** Makes it fail with `reason` only if it has to wait for another process. */
  refuseWaits(reason: unknown): void {
    this.waitsRefused ??= { reason };
    this.interruptWait(reason);
  }

  /** Ends the wait that it is in, if any. */
  interruptWait(reason: unknown): void {
    this.wait?.reject(reason);
  }

  /** Says that the handle is closing. From now on a read or a lock fails with ECANCELED instead of waiting. */
  expectClose(path: string): void {
    this.closingPath = path;
    void this.cancelWaitUnlessReady();
  }

  private async cancelWaitUnlessReady(): Promise<void> {
    const { wait } = this;
    if (!wait || wait.syscall === "write") return;
    // Input that has already arrived needs one turn for the read to start, and one for its event.
    await nextTurn();
    await nextTurn();
    const reason = "the handle was closed while this call was waiting (ECANCELED)";
    wait.reject(new IOError("ECANCELED", wait.syscall, { path: this.closingPath, reason }));
  }
}
