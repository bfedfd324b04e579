import type { Readable, Writable } from "node:stream";
import type { CloseNow } from "./closing";
import type { Driver } from "./Driver";
import type { OpenedName } from "./reopening";
import type { Glob } from "../handle/Glob";
import { reportLoss, track, untrack } from "../handle/lifetime";
import { Lock } from "./channels/locks";
import { onAbort } from "./channels/waiting";
import { IOError } from "../base/errors";
import { onWatchedExit } from "../process/exit";

const connections = new Set<Connection>();
const forgotten = new FinalizationRegistry<Connection>((connection) => connection.closeForgotten());

/**
 * The life of an asynchronous handle's stream, which outlasts the handle: it is closed by `close`, a signal, the
 * collector or the exit.
 */
export class Connection {
  lock: Lock | undefined;
  /** Set if the file was opened by name. */
  openedName: OpenedName | undefined = undefined;
  private readonly glob: WeakRef<Glob>;
  private readonly nodeStreams: WeakRef<Readable | Writable>[] = [];
  private readonly stopListening: (() => void)[] = [];

  constructor(
    readonly driver: Driver,
    glob: Glob,
  ) {
    const { stream, descriptor } = driver;
    this.glob = new WeakRef(glob);
    this.lock = descriptor && new Lock(descriptor);
    // The exit writes what is buffered, as for any stream. It need not wait for a command that is only read.
    track(stream, this);
    if (!stream.context.access.write) driver.hideCommandFromExit();
    forgotten.register(glob, this, this);
    if (connections.add(this).size === 1) process.on("beforeExit", flushSinks);
  }

  /** The handle's latest failure, even one of a call that came after the close. */
  get lastFailure(): Glob["failure"] {
    return this.glob.deref()?.failure;
  }

  /** Call it when the stream has a new descriptor. Returns the lock of the old one. */
  renewLock(): Lock | undefined {
    const old = this.lock;
    this.lock = new Lock(this.driver.descriptor!);
    return old;
  }

  /** From now on, `signal` aborts the handle. */
  obey(signal: AbortSignal | undefined): void {
    if (!signal || this.driver.closing) return;
    const stop = (): void => {
      const { driver } = this;
      if (driver.aborted) return;
      // No call will report a failure to write what a file still gets.
      const isUnheard = !driver.closing && !driver.channel!.mayWait;
      driver.abort(this.closeNow, signal.reason).catch((error) => isUnheard && this.report("an aborted handle", error));
      this.destroyIfAborted();
    };
    if (signal.aborted) stop();
    else this.stopListening.push(onAbort(signal, stop));
  }

  /** Makes an abort destroy `stream`, so that it neither hangs nor ends as if it were complete. */
  tie<Tied extends Readable | Writable>(stream: Tied): Tied {
    this.nodeStreams.push(new WeakRef(stream));
    // Not at once: from Node 24 on, `pipeline` throws for a destroyed stream, and leaves its error unheard.
    if (this.driver.aborted) process.nextTick(() => this.destroyIfAborted());
    return stream;
  }

  /** After an abort it rejects with the reason, unless another call has already done so. */
  async close(): Promise<boolean> {
    const { driver } = this;
    const closing = driver.close(this.closeNow);
    await closing.catch(() => {});
    if (!driver.aborted) return closing;
    if (driver.reportAbort()) throw driver.aborted.reason;
    return false;
  }

  readonly closeNow: CloseNow = () => {
    const { stream } = this.driver;
    const glob = this.glob.deref();
    this.driver.closing!.finally(() => this.forget()).catch(() => {});
    untrack(stream);
    if (glob) return glob.attempt("close", false, () => glob.close());
    stream.close();
    return true;
  };

  /** Closes a handle that was garbage-collected. One that holds a lock is only flushed, so that the lock stays. */
  closeForgotten(): void {
    const { driver } = this;
    const isLocked = driver.descriptor?.guardsLock();
    const done = isLocked ? driver.call(() => driver.stream.flush()) : driver.close(this.closeNow);
    done.catch(
      (error) => (error as IOError).syscall === "waitpid" || this.report("a handle that was never closed", error),
    );
  }

  /** A Node stream cannot be written to at the exit, so that is done when the event loop runs empty. */
  flushSink(): void {
    const { driver } = this;
    if (driver.descriptor || !driver.isIdle("write") || driver.closing || driver.stream.error !== undefined) return;
    // The exit reports a failure.
    driver.write(() => driver.stream.finish()).catch(() => {});
  }

  /** At the exit: hands the queued prints to the stream, or reports that they are lost. */
  printAtExit(): void {
    const { driver } = this;
    try {
      if (driver.handOverOutput()) return;
      const reason = "a print that was not awaited had not had its turn (ECANCELED)";
      throw new IOError("ECANCELED", "write", { path: driver.stream.context.path, reason });
    } catch (error) {
      this.report("at exit", error);
    }
  }

  private destroyIfAborted(): void {
    const { aborted } = this.driver;
    if (!aborted) return;
    for (const stream of this.nodeStreams.splice(0).map((tied) => tied.deref())) {
      if (!stream || stream.destroyed) continue;
      this.driver.reportAbort();
      stream.destroy(aborted.reason as Error);
    }
  }

  private report(when: string, error: unknown): void {
    if (this.driver.stream.context.access.write) reportLoss(when, error);
  }

  private forget(): void {
    for (const stop of this.stopListening) stop();
    forgotten.unregister(this);
    connections.delete(this);
    if (connections.size === 0) process.off("beforeExit", flushSinks);
    this.lock?.wakeNextWaiter();
  }
}

function flushSinks(): void {
  for (const connection of connections) connection.flushSink();
}

onWatchedExit(() => connections.forEach((connection) => connection.printAtExit()), "before closing");
