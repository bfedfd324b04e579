import type { Pager } from "../format/Pager";
import type { Context } from "../PerlIO/Context";
import type { Stream } from "../PerlIO/Stream";
import { isFromHandler, setErrno } from "../base/errno";
import { IOError, Refusal } from "../base/errors";
import { isMainThread } from "../sys/native";
import { emitWarning } from "../base/warnings";
import { CommandFailed, commandFailed, noteEnding, waitFor } from "../open/childStatus";
import { STATUS_OF_SIGPIPE, track, untrack } from "./lifetime";
import { separators } from "./settings";
import {
  activeWatcher,
  continuing,
  holdingSignals,
  isInterruption,
  restarting,
  runHandlersIfSafe,
  untilInterrupted,
} from "../sys/interruptions";

export const STANDARD_NAMES = ["STDIN", "STDOUT", "STDERR"];

/** The state of STDIN, STDOUT and STDERR, by descriptor. */
export const standardGlobs: Glob[] = [];

/** The failures that the program has had as exceptions. */
const thrown = new WeakSet<object>();

/** Whether `error` only says that a call would have had to wait, which is never thrown. */
export function wouldBlock(error: IOError): boolean {
  return error.code === "EAGAIN" && ["read", "write", "flock"].includes(error.syscall);
}

function showPrompt(): void {
  // This is part of a read, which deals with the signal.
  untilInterrupted(() => standardGlobs[1].flushKeepingError());
}

/** Mentions the failure of a close that the program did not ask for, unless no output can have been lost. */
export function warnUnclosed(error: IOError, warn: (message: string) => void): void {
  if (error.syscall !== "waitpid" && error.syscall !== "read") warn(`Unable to close properly: ${error.message}\n`);
}

/**
 * What is behind a handle, as a glob is in Perl: the stream that is open, and the state that outlives it. It is the one
 * place where a thrown IOError becomes a return value and `errno`.
 */
export class Glob {
  stream: Stream | undefined = undefined;
  separators = separators;
  lineNumber = 0;
  autoflush = false;
  /** Whether no record has been read since the open, in which case a whole-file read gives "" and not the end. */
  fresh = true;
  /** The latest failure, whether it was returned or thrown. */
  failure: IOError | undefined = undefined;
  /** 0, 1 or 2 in a standard handle. */
  standard: number | undefined = undefined;
  /** Set in ARGV: opens the next file, or returns false. */
  advance: (() => boolean) | undefined = undefined;
  /** The handle that `stream` belongs to if not to this one, and whether closing this one closes it. */
  private lender: { glob: Glob | undefined; closes: boolean } | undefined = undefined;
  /** That of the latest stream, which is kept after the close. */
  private lastContext: Context | undefined = undefined;
  private paging: Pager | undefined = undefined;

  constructor(public autodie: boolean) {}

  get pager(): Pager {
    if (this.paging) return this.paging;
    const { Pager } = require("../format/Pager") as typeof import("../format/Pager");
    this.paging = new Pager(this.standard ? STANDARD_NAMES[this.standard] : undefined);
    return this.paging;
  }

  get bytesRead(): number {
    return this.lastContext?.bytesRead ?? 0;
  }

  isOpen(): boolean {
    return this.stream !== undefined && !this.stream.closed;
  }

  /** Whether it has taken over the stream of STDIN, STDOUT or STDERR, which the end of a block must not close. */
  borrowsStandard(): boolean {
    return !!this.lender?.closes && standardGlobs.some((glob) => glob !== this && glob.stream === this.stream);
  }

  /** The stream, or EBADF thrown. */
  open(syscall: string): Stream {
    if (this.stream && !this.stream.closed) return this.stream;
    const reason = `cannot ${syscall}: the handle is not open (EBADF)`;
    throw new IOError("EBADF", syscall, { path: this.lastContext?.path, reason });
  }

  /**
   * Runs `action` on the stream, and throws what it throws. Pending signal handlers run first. If a signal interrupts a
   * wait, `action` is unwound, and run again after the handlers.
   */
  run<Result>(syscall: string, action: (stream: Stream) => Result): Result {
    return this.isInterruptible() ? this.runAsStep(syscall, action) : action(this.open(syscall));
  }

  /** As `run`. An IOError gives `failed` and sets errno, or is thrown under autodie. */
  attempt<Result, Failed>(syscall: string, failed: Failed, action: (stream: Stream) => Result): Result | Failed {
    try {
      return this.run(syscall, action);
    } catch (error) {
      return this.fail(error, failed);
    }
  }

  /** As `attempt`, for an action that has no result. Returns whether it succeeded. */
  succeeds(syscall: string, action: (stream: Stream) => void): boolean {
    try {
      this.run(syscall, action);
      return true;
    } catch (error) {
      return this.fail(error, false);
    }
  }

  fail<Failed>(error: unknown, failed: Failed, throws = this.autodie): Failed {
    if (!(error instanceof IOError) || isFromHandler(error)) throw error;
    this.failure = error;
    this.stream?.stack.device.failureReported(error);
    this.stream?.onFailure?.(error);
    if (error.code === "EPIPE" && this.diesOfClosedPipe()) process.exit(STATUS_OF_SIGPIPE);
    if (error instanceof Refusal && !throws) emitWarning(`${error.message}\n`);
    setErrno(error instanceof CommandFailed ? undefined : error.code);
    if (!throws || wouldBlock(error)) return failed;
    thrown.add(error);
    throw error;
  }

  /** Whether the program should end as if by SIGPIPE, which Node ignores, when this handle's reader has gone. */
  diesOfClosedPipe(): boolean {
    return !!this.standard && !this.autodie && process.listenerCount("SIGPIPE") === 0 && isMainThread();
  }

  /** An automatic flush. It has no caller to fail to, so the stream keeps the error for the next call on the handle. */
  flushUnasked(): void {
    continuing(() => this.flushKeepingError());
  }

  /** `flushUnasked`, for a caller that is inside an interruptible step. */
  flushKeepingError(): void {
    try {
      this.stream?.flush();
    } catch (error) {
      if (!(error instanceof IOError)) throw error;
      if (error.code === "EPIPE" && this.diesOfClosedPipe()) process.exit(STATUS_OF_SIGPIPE);
    }
  }

  /** Takes a newly opened stream. Nothing else is open. */
  attach(stream: Stream): void {
    this.use(stream, undefined);
    track(stream, this);
    const { descriptor } = stream.stack.device;
    if (descriptor?.fd === 0) descriptor.beforeRead = showPrompt;
  }

  /** Uses a stream that belongs to `glob`, or to no handle. */
  borrow(stream: Stream, glob: Glob | undefined, closes: boolean): void {
    this.use(stream, { glob, closes });
  }

  /** `close`, with a failure returned or thrown as by `attempt`. A pending signal handler cannot keep it from closing. */
  attemptClose(): boolean {
    const isInterruptible = this.isInterruptible();
    let isClosed: boolean;
    try {
      isClosed = this.close();
    } catch (error) {
      return this.fail(error, false);
    }
    if (isInterruptible) runHandlersIfSafe();
    return isClosed;
  }

  /** Closes the stream and waits for its command. Returns false for a failure that is not to be thrown. */
  close(): boolean {
    // Any wait for the reader comes first, so that the handle is still open if a signal handler throws.
    if (this.isInterruptible()) continuing(() => this.finishOutput());
    const stream = this.open("close");
    const { lender } = this;
    this.stream = undefined;
    this.lender = undefined;
    if (lender && !lender.closes) {
      holdingSignals(() => stream.flush());
      return true;
    }
    if (lender?.glob) lender.glob.stream = undefined;

    const child = stream.stack.device.descriptor?.child;
    // As in Perl, trying to read a command that is written to does not fail its close.
    const isStray = child && !stream.context.access.read && (stream.error as IOError | undefined)?.syscall === "read";
    const earlier = isStray ? undefined : stream.error;
    untrack(stream);
    let status = 0;
    try {
      holdingSignals(() => stream.close());
    } catch (error) {
      throw child ? noteEnding(error, waitFor(child)) : error;
    }
    if (child) status = waitFor(child);
    if (earlier === undefined) return status === 0 || commandFailed(status, stream.context);
    noteEnding(earlier, status);
    // The program has had this error. Throwing it again at the end of a `using` block would hide the first throw.
    if (thrown.has(earlier as Error)) return this.fail(earlier, false, false);
    throw earlier as Error;
  }

  /** Runs `action` in autodie mode, so that every failure is thrown. */
  throwing(action: () => unknown): void {
    const { autodie } = this;
    this.autodie = true;
    try {
      action();
    } finally {
      this.autodie = autodie;
    }
  }

  /** Closes the old stream before another is opened. As in Perl, a failure is only a warning, except under autodie. */
  closeBeforeOpen(): void {
    try {
      if (this.isOpen()) this.close();
    } catch (error) {
      if (this.autodie || !(error instanceof IOError) || isFromHandler(error)) throw error;
      warnUnclosed(error, emitWarning);
    }
  }

  /** A file in memory makes no system calls, and the asynchronous half uses such files too. */
  private isInterruptible(): boolean {
    return activeWatcher() !== undefined && this.stream?.stack.device.descriptor !== undefined;
  }

  private runAsStep<Result>(syscall: string, action: (stream: Stream) => Result): Result {
    return restarting(() => action(this.open(syscall)));
  }

  private finishOutput(): void {
    const { stream, lender } = this;
    if (!stream || stream.closed || !stream.context.access.write || !stream.stack.device.descriptor?.mayWait) return;
    try {
      if (lender && !lender.closes) stream.flush();
      else stream.finish();
    } catch (error) {
      // The stream has remembered the failure, and the close reports it.
      if (isInterruption(error)) throw error;
    }
  }

  private use(stream: Stream, lender: Glob["lender"]): void {
    this.stream = stream;
    this.lender = lender;
    this.lastContext = stream.context;
    this.fresh = true;
  }
}
