import { IOError } from "../base/errors";
import type { Stream } from "../PerlIO/Stream";
import type { Child } from "../process/child";
import type { Descriptor } from "../sys/Descriptor";
import { Attempts, UNFINISHED } from "./Attempts";
import type { Channel } from "./channels/Channel";
import { terminate } from "./channels/children";
import { onAbort } from "./channels/waiting";
import { type CloseNow, shutDown } from "./closing";
import type { DeferredPort } from "./DeferredPort";
import type { Wait } from "./Request";
import { type Direction, Schedule } from "./Schedule";
import { type HeldOutput, type RunningTask, Task } from "./Task";

/**
 * What a new call finds. It starts at once only if the driver is `idle`. It is queued if another call is `attempting`,
 * which has then made it, or if earlier calls are `queued`.
 */
type State = "idle" | "attempting" | "queued";

/** The asynchronous part of a call. */
type Work<Result> = (task: RunningTask) => Promise<Result>;

interface TaskOptions {
  direction: Direction;
  /** Gives this one call up. */
  signal?: AbortSignal | undefined;
  /** Set if the call has made its first attempt. It then goes before any call that was made during that attempt. */
  hasStarted?: boolean;
  output?: HeldOutput;
  /** Set if nobody awaits the call, so that its rejection does not count as the report of an abort. */
  isUnheard?: boolean;
}

/**
 * Runs the synchronous calls of a stream without blocking, in the order in which they were made, and owns the stream's
 * end. A call is a *step*: a function that may throw `NotYet`, and is then called again once the system has answered.
 */
export class Driver {
  /** The command at the other end, if there is one. */
  readonly child: Child | undefined;
  private readonly attempts: Attempts;
  private readonly schedule: Schedule;
  private end: { task: Task; result: Promise<boolean> } | undefined = undefined;
  /** `isReported` says whether the program has been given the reason. */
  private abortion: { reason: unknown; isReported: boolean } | undefined = undefined;
  private abandonsCommand = false;

  /** A file in memory has no port. */
  constructor(
    readonly stream: Stream,
    private readonly port: DeferredPort | undefined,
  ) {
    this.child = stream.stack.device.descriptor?.child;
    this.attempts = new Attempts(stream.context, port);
    this.schedule = new Schedule(this.attempts, stream.context.isDuplex);
  }

  /** A Node stream, a web stream and a file in memory have none. */
  get descriptor(): Descriptor | undefined {
    return this.stream.stack.device.descriptor;
  }

  get channel(): Channel | undefined {
    return this.port?.channel;
  }

  /** The result of the close, once that has been asked for. */
  get closing(): Promise<boolean> | undefined {
    return this.end?.result;
  }

  /** Set once the handle has been aborted. Every call then rejects with `reason`. */
  get aborted(): { readonly reason: unknown } | undefined {
    return this.abortion;
  }

  /** Whether a call would start at once. */
  isIdle(direction: Direction = "both"): boolean {
    return this.state(direction) === "idle" && !this.abortion;
  }

  /** The result of `step`, after all earlier calls. */
  call<Result>(step: () => Result, signal?: AbortSignal): Promise<Result> {
    return this.perform(step, "both", signal);
  }

  /** As `call`, for a step that only reads. On a duplex stream it does not wait for writes. */
  read<Result>(step: () => Result, signal?: AbortSignal): Promise<Result> {
    return this.perform(step, "read", signal);
  }

  /** As `call`, for a step that only writes. On a duplex stream it does not wait for reads. */
  write<Result>(step: () => Result, signal?: AbortSignal): Promise<Result> {
    return this.perform(step, "write", signal);
  }

  /** Runs `step` in order for a caller that cannot wait. If it has to be queued, the close reports its failure. */
  arrange(step: () => unknown, direction: Direction): void {
    if (this.abortion) return;
    const hasStarted = this.isIdle(direction);
    if (hasStarted && this.attempts.make(step) !== UNFINISHED) return;
    const work: Work<unknown> = (task) => task.complete(step).catch((error) => this.stream.remember(error));
    this.enqueue(work, { direction, hasStarted, isUnheard: true }).catch(ignore);
  }

  /** Runs `step` once, now. The driver must be idle. After `UNFINISHED`, enqueue the rest with `hasStarted`. */
  attempt<Result>(step: () => Result): Result | typeof UNFINISHED {
    return this.attempts.make(step);
  }

  /** Runs `work` after all earlier calls in its direction. */
  enqueue<Result>(work: Work<Result>, options: TaskOptions): Promise<Result> {
    const { signal } = options;
    if (signal?.aborted && !options.hasStarted) return Promise.reject(signal.reason as Error);
    const task = new Task(this.attempts, this.beforeWait, options.output);
    const stop = this.abortion ?? (signal?.aborted ? signal : undefined);
    if (stop) task.stop(stop.reason);
    return this.book(task, work, options);
  }

  /** Closes after the earlier calls, of which a read or a lock no longer waits. A second close never rejects. */
  close(closeNow: CloseNow): Promise<boolean> {
    if (this.end) return this.end.result.catch(() => false);
    const { stream, port, child } = this;
    const task = new Task(this.attempts, ignore, undefined);
    const ending = { stream, port, child, closeNow, abandonsCommand: () => this.abandonsCommand };
    this.end = { task, result: this.book(task, () => shutDown(task, ending), { direction: "both" }) };
    for (const queued of this.allTasks()) queued.expectClose(stream.context.path);
    return this.end.result;
  }

  /** Fails every call with `reason`, ends the command, and closes. A file still gets what was printed to it. */
  abort(closeNow: CloseNow, reason: unknown): Promise<boolean> {
    // Signal the command before its input is closed, so that it cannot take that input for complete.
    const afterCommand = this.child && terminate(this.child);
    this.stopCalls(reason);
    return (this.closing ?? this.close(closeNow)).finally(afterCommand);
  }

  /**
   * Closes without waiting for another process, for a Node stream that has been destroyed. What a pipe does not take at
   * once is dropped, and a command is left running.
   */
  async drop(closeNow: CloseNow): Promise<void> {
    const { stream } = this;
    try {
      if (this.isIdle("write") && this.channel?.mayWait) this.attempts.make(() => stream.finish());
    } catch {
      // The close meets the same failure, and reports it.
    }
    const { path, access } = stream.context;
    const reason = "its Node stream has been destroyed (ECANCELED)";
    const cancelled = new IOError("ECANCELED", access.write ? "write" : "read", { path, reason });
    this.abandonsCommand = true;
    this.stopCalls(cancelled);
    this.reportAbort();
    try {
      await (this.closing ?? this.close(closeNow));
    } catch (error) {
      if (error !== cancelled) throw error;
    }
  }

  /** Notes that the program is being given the reason of the abort. Returns whether this is the first time. */
  reportAbort(): boolean {
    if (!this.abortion || this.abortion.isReported) return false;
    this.abortion.isReported = true;
    return true;
  }

  /** After the earlier calls, stops waiting for the far end, but leaves the handle open. */
  rest(): Promise<void> {
    return this.enqueue(() => Promise.resolve(this.port?.rest()), { direction: "both" });
  }

  /** Moves the descriptor's own offset to the handle's, for other code that is about to use the descriptor. */
  shareOffset(): void {
    if (this.isIdle()) this.port?.tellSystem();
  }

  /** Keeps the exit from waiting for the command. The close still does. */
  hideCommandFromExit(): void {
    if (this.descriptor) this.descriptor.child = undefined;
  }

  /** For the exit: hands the queued prints to the stream, up to a call that needs the event loop. False if any is left. */
  handOverOutput(): boolean {
    // The program may have called `process.exit` from inside an attempt.
    this.stream.context.endAttempt();
    const tasks = this.schedule.tasks("write");
    if (!tasks.some((task) => task.holdsOutput)) return true;
    this.stream.exiting = true;
    for (const task of tasks) {
      if (task.isStopped || !task.output?.handOver?.()) break;
    }
    return !tasks.some((task) => task.holdsOutput);
  }

  private state(direction: Direction): State {
    if (this.attempts.isRunning) return "attempting";
    return this.schedule.isEmpty(direction) ? "idle" : "queued";
  }

  private perform<Result>(step: () => Result, direction: Direction, signal: AbortSignal | undefined): Promise<Result> {
    const hasStarted = this.isIdle(direction) && !signal?.aborted;
    try {
      const result = hasStarted ? this.attempts.make(step) : UNFINISHED;
      if (result !== UNFINISHED) return Promise.resolve(result);
    } catch (error) {
      return Promise.reject(error as Error);
    }
    return this.performLater(step, { direction, signal, hasStarted });
  }

  /** It is a method of its own so that the fast path above allocates no closure. */
  private performLater<Result>(step: () => Result, options: TaskOptions): Promise<Result> {
    const awaited = options.hasStarted ? this.attempts.awaited : undefined;
    return this.enqueue((task) => task.complete(step, awaited), options);
  }

  /** Puts `task` in the schedule, and gives the outcome of its `work`. */
  private book<Result>(task: Task, work: Work<Result>, options: TaskOptions): Promise<Result> {
    const { direction, signal, hasStarted = false } = options;
    return new Promise((resolve, reject) => {
      const tell = (giveOutcome: () => void): void => {
        const isAborted = this.abortion && task !== this.end?.task && !options.isUnheard;
        if (isAborted) resolve(this.rejectAfterClose());
        else giveOutcome();
      };
      const run = async (): Promise<() => void> => {
        try {
          task.throwIfStopped();
          const result = await work(task);
          return () => tell(() => resolve(result));
        } catch (error) {
          return () => tell(() => reject(error));
        } finally {
          stopListening();
          this.endCall(direction);
        }
      };
      const booking = this.schedule.add(task, run, direction, hasStarted);
      const stopListening = onAbort(signal, () => {
        task.stop(signal!.reason);
        // A call that has started must run once more, to put back what it has read.
        if (booking.state !== "waiting" || hasStarted) return;
        stopListening();
        this.schedule.remove(booking, () => tell(() => reject(signal!.reason as Error)));
      });
    });
  }

  /** Drops what a call has left unfinished, so that the next one starts afresh. */
  private endCall(direction: Direction): void {
    if (direction === "write" && this.stream.context.isDuplex) return;
    this.stream.reader.giveUp();
    this.port?.endCall();
  }

  /** A terminal or a FIFO that is open both ways gets its buffered output before a read waits, as a file does. */
  private readonly beforeWait = (syscall: Wait): void => {
    if (syscall !== "read") return;
    this.channel?.regainInterest?.();
    if (!this.stream.context.isDuplex || !this.descriptor || this.end) return;
    const flush: Work<void> = (task) => task.complete(() => this.stream.flush());
    this.enqueue(flush, { direction: "write", isUnheard: true }).catch(ignore);
  };

  private stopCalls(reason: unknown): void {
    this.abortion = { reason, isReported: false };
    const tasks = this.allTasks().filter((task) => task !== this.end?.task);
    const mayWait = this.channel?.mayWait ?? false;
    // On a file, the calls up to the last print still run. A seek or `binmode` among them decides what that print writes.
    const lastToRun = mayWait ? -1 : tasks.findLastIndex((task) => task.holdsOutput);
    tasks.forEach((task, index) => (index <= lastToRun ? task.refuseWaits(reason) : task.stop(reason)));
    this.end?.task.interruptWait(reason);
    if (mayWait) this.port!.refuse(reason);
  }

  private allTasks(): Task[] {
    return [...new Set([...this.schedule.tasks("read"), ...this.schedule.tasks("write")])];
  }

  /** Rejects only after the close, so that the caller finds the descriptor and the command gone. */
  private async rejectAfterClose(): Promise<never> {
    this.reportAbort();
    await this.closing!.catch(ignore);
    throw this.abortion!.reason;
  }
}

function ignore(): void {}
