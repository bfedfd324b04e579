import { NotYet } from "../PerlIO/Context";
import type { Stream } from "../PerlIO/Stream";
import { onAbort } from "./channels/waiting";
import type { Child } from "../process/child";
import { IOError } from "../base/errors";
import { type DeferredPort, NOT_YET } from "./DeferredPort";
import type { Request, Wait } from "./Request";
import { isTurnDue, nextTurn } from "./turns";

interface Traits {
  /** Set for the close, which nothing stops. */
  isLast?: boolean;
  /** Does the work at once, and says whether it could. */
  atExit?: () => boolean;
}

interface Task extends Traits {
  /** Resolves with the function that tells the caller. */
  run(): Promise<() => void>;
  /** Why it is to be given up. */
  stop: { reason: unknown } | undefined;
}

/**
 * Runs a stream's synchronous calls without waiting, one after another. A call that throws NotYet is made again once
 * the system has answered, so it must be fit to go on from where it was.
 */
export class Driver {
  /** Whether a call may start at once. */
  idle = true;
  /** Set once the last task is in the queue. */
  closing: Promise<boolean> | undefined = undefined;
  /** What every call rejects with. `told` says whether one has. */
  aborted: { reason: unknown; told: boolean } | undefined = undefined;
  /** How many prints are in the queue, whose text the stream does not have yet. */
  waitingPrints = 0;
  /** Set when a print has used up the event loop's time without having to wait. */
  owesTurn = false;
  /** Set if the close is not to wait for the command. */
  leavesCommand = false;
  readonly child: Child | undefined;
  private readonly queue = new Set<Task>();
  private current: Task | undefined = undefined;
  /** The current wait for someone else. */
  private wait: { end: (reason: unknown) => void; syscall: Wait } | undefined = undefined;
  /** Set after a turn, so that each handle gets on a little however many there are. */
  private isOwedWork = false;
  private wantsTurn = false;

  /** A file in memory has no port. */
  constructor(
    readonly stream: Stream,
    readonly port: DeferredPort | undefined,
  ) {
    this.child = stream.stack.device.descriptor?.child;
  }

  /** Whether the latest attempt stopped short, even if what it called did not let NotYet through. */
  get stoppedShort(): boolean {
    return this.wantsTurn || this.port?.wanted !== undefined;
  }

  /** The result of `step`, in its turn. */
  call<Result>(step: () => Result, signal?: AbortSignal): Promise<Result> {
    try {
      if (this.idle && !signal?.aborted) return Promise.resolve(this.attempt(step));
    } catch (error) {
      if (!(error instanceof NotYet)) return Promise.reject(error as Error);
    }
    return this.enqueue(() => this.until(step), signal);
  }

  /** Runs `step` in its turn for a caller that cannot wait. If that is not now, the close reports a failure. */
  arrange(step: () => unknown): void {
    if (this.aborted) return;
    try {
      if (this.idle) return void this.attempt(step);
    } catch (error) {
      if (!(error instanceof NotYet)) throw error;
    }
    this.enqueue(() => this.until(step).catch((error) => this.stream.remember(error))).catch(() => {});
  }

  /** Runs `step` once, now. */
  attempt<Result>(step: () => Result): Result {
    this.enter();
    try {
      return step();
    } finally {
      this.leave();
    }
  }

  enter(): void {
    this.stream.context.pace = this.pace;
    this.wantsTurn = false;
    this.port?.begin();
  }

  leave(): void {
    this.stream.context.pace = undefined;
  }

  /** Runs `work` when all earlier work is done. It alone may call `until` and `waitForOthers`. */
  enqueue<Result>(work: () => Promise<Result>, signal?: AbortSignal, traits?: Traits): Promise<Result> {
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void => {
        const { aborted, closing } = this;
        if (!aborted || task.isLast) return reject(error);
        // By the time that the program hears of it, nothing is left.
        aborted.told = true;
        closing!.finally(() => reject(aborted.reason)).catch(() => {});
      };
      const stopListening = onAbort(signal, () => {
        task.stop = { reason: signal!.reason };
        if (task === this.current) return this.wait?.end(signal!.reason);
        this.queue.delete(task);
        stopListening();
        fail(signal!.reason);
      });
      const run = async (): Promise<() => void> => {
        try {
          this.checkStop();
          const result = await work();
          return () => resolve(result);
        } catch (error) {
          return () => fail(error);
        } finally {
          stopListening();
          // Even if `work` never ran, since `call` may have made a start.
          this.stream.reader.giveUp();
          this.port?.settle();
        }
      };
      const task: Task = { run, stop: undefined, ...traits };
      if (signal?.aborted) return (stopListening(), reject(signal.reason as Error));
      this.queue.add(task);
      this.idle = false;
      if (this.queue.size === 1 && !this.current) void this.work();
    });
  }

  /** Makes `step` until it no longer throws NotYet. */
  async until<Result>(step: () => Result): Promise<Result> {
    for (;;) {
      try {
        return this.attempt(step);
      } catch (error) {
        if (!(error instanceof NotYet)) throw error;
      }
      const request = this.wantsTurn ? undefined : this.port?.wanted;
      if (request) await this.waitFor(request);
      if (!request || isTurnDue()) await this.giveTurn();
      this.checkStop();
    }
  }

  /** Waits for something that is up to someone else. A signal ends that, and so does the close unless it is a write. */
  waitForOthers(event: Promise<void>, syscall: Wait): Promise<void> {
    return new Promise<void>((resolve, reject) => {
      this.checkStop();
      this.wait = { end: reject, syscall };
      if (this.closing) void this.cancelUnlessReady();
      event.then(resolve, reject);
    }).finally(() => (this.wait = undefined));
  }

  /** Makes `work` the last task. From now on, a read or a lock does not wait for someone else. */
  close(work: () => Promise<boolean>): Promise<boolean> {
    void this.cancelUnlessReady();
    return (this.closing = this.enqueue(work, undefined, { isLast: true }));
  }

  /** Fails the calls that have been made, and all later ones. The caller sees to the close. */
  abort(reason: unknown): void {
    this.aborted = { reason, told: false };
    this.idle = false;
    this.wait?.end(reason);
  }

  /** For the exit: makes the queued calls that need no event loop, up to the first that does. */
  hurry(): void {
    for (const task of this.queue) if (task.stop || !task.atExit?.()) return;
  }

  private async work(): Promise<void> {
    for (const task of this.queue) {
      this.current = task;
      // What is printed just before `process.exit` is then still there for the exit to write.
      await (isTurnDue() ? nextTurn() : undefined);
      const tell = await task.run();
      this.queue.delete(task);
      // Before the caller hears, or its next call would be queued, and so would every one after that.
      this.current = undefined;
      this.idle = this.queue.size === 0 && !this.aborted;
      tell();
    }
  }

  private readonly pace = (): void => {
    if (this.isOwedWork || !isTurnDue()) return void (this.isOwedWork = false);
    this.wantsTurn = true;
    throw NOT_YET;
  };

  private async giveTurn(): Promise<void> {
    await nextTurn();
    this.isOwedWork = true;
  }

  private waitFor(request: Request<unknown>): Promise<void> {
    if (request.underWay) this.port!.channel.regainInterest?.();
    return request.waitsFor ? this.waitForOthers(request.watch(), request.waitsFor) : request.run();
  }

  private checkStop(): void {
    const stop = this.current?.isLast ? undefined : (this.aborted ?? this.current?.stop);
    if (stop) throw stop.reason;
  }

  /** What has already arrived takes a turn to be started on, and one to be heard of. */
  private async cancelUnlessReady(): Promise<void> {
    const { wait } = this;
    if (!wait || wait.syscall === "write") return;
    await nextTurn();
    await nextTurn();
    const reason = "the handle was closed while this call was waiting (ECANCELED)";
    wait.end(new IOError("ECANCELED", wait.syscall, { path: this.stream.context.path, reason }));
  }
}
