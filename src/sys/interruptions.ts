// Decides when the handlers of `SIG` run.
//
// A handler may use any handle, so it must not run while a layer is at work. Work on a stream is therefore done as an
// *interruptible step*. A signal makes a wait inside the step throw `INTERRUPTED`. The handlers run once the step has
// unwound, and the step is then made again. Outside a step, a wait runs the handlers itself and goes on.
//
// Until a program sets a handler there is no watcher, and each function here only calls its argument.
import { errno, isFromHandler, noteThrownByHandler, setErrno } from "../base/errno";
import { IOError } from "../base/errors";
import { sharedByCopies } from "../base/sharedByCopies";

/** Knows which signals have arrived. `process/signals` provides it while any handler is set. */
export interface SignalWatcher {
  /** A descriptor that becomes readable when a signal arrives, if the system has one. */
  readonly fd: number | undefined;
  /** The milliseconds for which a wait may block before it has to call `hasPending` again. */
  longestWait(): number;
  /** Whether a signal has arrived whose handler can run now. */
  hasPending(): boolean;
  /** Runs those handlers, and returns whether there were any. */
  runHandlers(): boolean;
  /** The numbers of the signals that have handlers. */
  caught(): number[];
  /** The milliseconds until an alarm that the system knows nothing of, or else `Infinity`. */
  untilAlarm(): number;
  /** Makes `fd` report the end of any child process too, until the function that it returns is called. */
  watchChildren(): (() => void) | undefined;
}

interface Step {
  /**
   * The watcher when the call began. A handler that resets its own signal may leave `state.watcher` undefined, and the
   * waits of this step must still end.
   */
  readonly watcher: SignalWatcher;
  /** Whether a handler has run since the program made the call. */
  readonly followsHandler: boolean;
  /** Whether a wait is to end as if a signal had just arrived. */
  readonly mayNotWait: boolean;
  /** The time before which work that makes progress is not interrupted. */
  readonly protectedUntil: number;
}

interface State {
  watcher: SignalWatcher | undefined;
  /**
   * The innermost step that is under way. While it is "held", no handler runs and no wait is interrupted. The same goes
   * for "in layer", except inside `endingEarlyInLayer`.
   */
  step: Step | "held" | "in layer" | undefined;
}

/** Unwinds a step so that a handler can run. It is not a failure, and never reaches the program. */
const INTERRUPTED = sharedByCopies("interrupted", () => ({ message: "interrupted by a signal" }) as Error);
const LONGEST_PROTECTION_MILLISECONDS = 500;

// Signals belong to the process, so all copies of the package share this.
const state = sharedByCopies<State>("interruptions", () => ({ watcher: undefined, step: undefined }));

/** Whether `error` is `INTERRUPTED`, or what a handler threw. Either way, the file has not failed. */
export function isInterruption(error: unknown): boolean {
  return error === INTERRUPTED || isFromHandler(error);
}

export function setWatcher(watcher: SignalWatcher | undefined): void {
  state.watcher = watcher;
}

/** The watcher, if a signal may interrupt the caller. Without one, the caller may block in a system call. */
export function activeWatcher(): SignalWatcher | undefined {
  const { watcher, step } = state;
  return typeof step === "string" ? undefined : (watcher ?? step?.watcher);
}

/** Runs the handlers of the signals that have arrived, and returns whether there were any. Throws what they throw. */
export function runHandlers(): boolean {
  const watcher = activeWatcher();
  if (!watcher) return false;
  // As in Perl, a handler does not change the `errno` of the code that it interrupts.
  const { code } = errno;
  try {
    return within(undefined, () => watcher.runHandlers());
  } catch (error) {
    noteThrownByHandler(error);
    throw error;
  } finally {
    setErrno(code);
  }
}

/** Whether a handler may run here: there is one, signals are not held, and no step is under way. */
export function mayRunHandlers(): boolean {
  return state.watcher !== undefined && state.step === undefined;
}

/** `runHandlers`, for code that may be part of a step. Inside one it does nothing. */
export function runHandlersIfSafe(): void {
  if (mayRunHandlers()) runHandlers();
}

/**
 * Runs `action` as a step, and again after each interruption, so it must be able to continue from where it stopped. A
 * handler may have closed the handle meanwhile.
 */
export function restarting<Result>(action: () => Result): Result {
  const watcher = activeWatcher();
  if (!watcher) return action();
  // A restart may have to scan its input again. Growing protection keeps frequent signals from stopping all progress.
  for (let protection = 1; ; protection = Math.min(2 * protection, LONGEST_PROTECTION_MILLISECONDS)) {
    const followsHandler = runHandlers();
    const protectedUntil = performance.now() + protection;
    try {
      return within({ watcher, followsHandler, mayNotWait: false, protectedUntil }, action);
    } catch (error) {
      if (error !== INTERRUPTED) throw error;
    }
  }
}

/**
 * Runs `action` as a step, once. If a signal interrupts it and the handler returns, this throws EINTR. So it does if
 * the signal came just before the call and `action` has to wait: the program has not yet seen what the handler did.
 */
export function failingOnSignal<Result>(syscall: string, path: string | undefined, action: () => Result): Result {
  const watcher = activeWatcher();
  if (!watcher) return action();
  const followsHandler = typeof state.step === "object" ? state.step.followsHandler : runHandlers();
  try {
    return within({ watcher, followsHandler, mayNotWait: followsHandler, protectedUntil: Infinity }, action);
  } catch (error) {
    if (error !== INTERRUPTED) throw error;
  }
  runHandlers();
  throw new IOError("EINTR", syscall, { path });
}

/**
 * Runs `action` as a step, once, and returns false if a signal interrupted it. The signal stays pending. With
 * `mayNotWait`, its first wait ends it too.
 */
export function untilInterrupted(action: () => void, mayNotWait = false): boolean {
  const watcher = activeWatcher();
  try {
    if (watcher) within({ watcher, followsHandler: false, mayNotWait, protectedUntil: Infinity }, action);
    else action();
    return true;
  } catch (error) {
    if (error !== INTERRUPTED) throw error;
    return false;
  }
}

/** Whether a handler has run since the program made the call that is under way. */
export function hasHandlerRun(): boolean {
  return typeof state.step === "object" && state.step.followsHandler;
}

/** Like `restarting`, for work that should be done first: handlers run only if `action` has to wait. */
export function continuing(action: () => void): void {
  while (!untilInterrupted(action)) runHandlers();
}

/** Holds signals back during a custom layer's method for output, which can be neither unwound nor repeated. */
export function inLayer<Result>(method: () => Result): Result {
  return activeWatcher() ? within("in layer", method) : method();
}

/** `untilInterrupted` inside `inLayer`, for a write that may be left unfinished because the device keeps the rest. */
export function endingEarlyInLayer(write: () => void): void {
  if (state.step === "in layer") within(undefined, () => untilInterrupted(write));
  else write();
}

/** Runs `action` with signals held back: they interrupt nothing, and their handlers run later. */
export function holdingSignals<Result>(action: () => Result): Result {
  return within("held", action);
}

/** For a wait that has found nothing ready. If a signal has arrived, it ends the step, or else runs the handlers. */
export function yieldToSignals(): void {
  const { step } = state;
  const watcher = activeWatcher();
  if (!watcher) return;
  if (typeof step !== "object") runHandlers();
  else if (step.mayNotWait || watcher.hasPending()) throw INTERRUPTED;
}

/** The same for work that does not wait but may go on for long, such as reading a large file. */
export function yieldToSignalsIfDue(): void {
  const { step } = state;
  if (typeof step !== "object" || performance.now() >= step.protectedUntil) yieldToSignals();
}

function within<Result>(step: State["step"], action: () => Result): Result {
  const outer = state.step;
  state.step = step;
  try {
    return action();
  } finally {
    state.step = outer;
  }
}
