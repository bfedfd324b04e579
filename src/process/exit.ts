// Runs steps at the end of the program or worker, after every `exit` listener and whatever one of those does.
//
// No listener can be sure to be the last, or to be reached at all. So `process.emit` is wrapped, in case a listener
// throws, and `process.reallyExit`, in case one exits. `process` is left untouched until there is something to do.
import { isBun, isDeno } from "../base/runtime";
import { writeWarning } from "../base/warnings";
import { holdingSignals, runHandlersIfSafe } from "../sys/interruptions";

/** The stages of the exit, in order. Only the first comes before the program's own listeners. */
const STAGES = ["before listeners", "before closing", "closing", "closing standard", "after closing"] as const;

export type Stage = (typeof STAGES)[number];

/** Is given the exit status so far. */
type Step = (status: number) => void;

/** The state that all copies of the package share. Otherwise one could close standard output before another flushed it. */
interface Exit {
  steps: Map<Stage, Set<Step>>;
  /** The status to use in place of 0, once output has been lost. */
  failure: number;
  /** Whether the process may end without running the steps. See `joinExitInProgress`. */
  mayBeMissed?: boolean;
}

/** The undocumented and the wrapped parts of `process`. */
interface Hooks {
  emit: (event: unknown, ...args: unknown[]) => boolean;
  reallyExit?: (status: number) => void;
  _exiting?: boolean;
}

const hooks = process as unknown as Hooks & Record<symbol, Exit | undefined>;
const SHARED_STATE = Symbol.for("perlio.exit");
const WATCHED_EVENTS: readonly unknown[] = ["exit", "beforeExit", "uncaughtExceptionMonitor"];

/** Undefined until this copy of the package watches the exit. */
let exit: Exit | undefined;
/** The steps that were given to `onWatchedExit` before that. */
const dormantSteps: [Step, Stage][] = [];
/** Whether one of the watched events is passing through our wrapper of `process.emit` right now. */
let isInWrapper = false;
/** Whether the stages after the listeners have begun. No signal handler runs from then on. */
let hasBegunClosing = false;

/**
 * Runs `step` once at the exit. Within a stage, the step that was added last runs first. If it throws, the error is
 * printed on standard error and the exit status is not 0. Returns a function that cancels the step.
 */
export function onExit(step: Step, when: Stage): () => void {
  const steps = watchExit().steps.get(when)!;
  // A new function each time, so that the same step can be added twice.
  const entry: Step = (status) => step(status);
  steps.add(entry);
  return () => void steps.delete(entry);
}

/** Like `onExit`, for a module that is being loaded: the step runs only if something calls `watchExit` or `onExit`. */
export function onWatchedExit(step: Step, when: Stage): void {
  if (exit) onExit(step, when);
  else dormantSteps.push([step, when]);
}

/** Hooks into `process`, unless that has been done. Call it once there is something to flush or release at the exit. */
export function watchExit(): Exit {
  if (exit) return exit;
  hooks[SHARED_STATE] ??= installHooks();
  exit = hooks[SHARED_STATE];
  for (const [step, when] of dormantSteps.splice(0)) onExit(step, when);
  return exit;
}

/** Makes the program end with `status` if it would have ended with 0, whatever it asks for later. */
export function failAtExit(status = 1): void {
  const state = watchExit();
  state.failure ||= status;
  if (!Number(process.exitCode)) process.exitCode = state.failure;
}

function installHooks(): Exit {
  wrapEmit();
  // A library that also wraps `emit` may put back a version that it saved before ours was there.
  const rewrapIfRemoved = (): void => {
    if (!isInWrapper) wrapEmit();
  };
  process.on("beforeExit", rewrapIfRemoved);
  process.on("uncaughtExceptionMonitor", () => (hooks._exiting ? runAllStages(1) : rewrapIfRemoved()));
  process.on("exit", (status) => {
    if (!isInWrapper) beginExit(status);
  });
  if (isBun) keepLastListener();
  if (isDeno) process.on("uncaughtExceptionMonitor", finishIfFatal);
  const mayBeMissed = hooks._exiting === true && joinExitInProgress();
  return { steps: new Map(STAGES.map((stage) => [stage, new Set()])), failure: 0, mayBeMissed };
}

/**
 * For a first use of the library inside an `exit` listener, when it is too late to wrap the event. After the listeners,
 * `process.exit` calls `reallyExit`, and a normal end runs the microtasks. An uncaught error, which has set the exit
 * code, does neither. Returns whether the steps may be missed.
 */
function joinExitInProgress(): boolean {
  wrapReallyExit();
  queueMicrotask(() => runAllStages(Number(process.exitCode) || 0));
  return isBun || isDeno || Boolean(Number(process.exitCode));
}

/** Deno emits no `exit` after an uncaught error. */
function finishIfFatal(): void {
  if (process.listenerCount("uncaughtException") === 0) runAllStages(1);
}

/** Bun calls the listeners without `process.emit`, so there the steps run in a listener that keeps moving to the back. */
function keepLastListener(): void {
  // If it is not the last, another was added just before a `process.exit`, which goes on to `reallyExit`.
  const last = (status: number): void => {
    if (process.listeners("exit").at(-1) === last) runAllStages(Number(process.exitCode ?? status) || 0);
  };
  const moveBack = (): void => void process.off("exit", last).on("exit", last);
  moveBack();
  process.on("uncaughtExceptionMonitor", moveBack);
  process.on("newListener", (event, listener) => {
    if (event === "exit" && listener !== last) queueMicrotask(moveBack);
  });
}

function wrapEmit(): void {
  const { emit } = hooks;
  hooks.emit = function (event, ...args) {
    if (!WATCHED_EVENTS.includes(event)) return emit.call(this, event, ...args);
    const wasInWrapper = isInWrapper;
    // It stays 1 if a listener throws.
    let status = 1;
    isInWrapper = true;
    try {
      if (event === "exit") beginExit(Number(args[0]) || 0);
      const hadListeners = emit.call(this, event, ...args);
      status = Number(process.exitCode ?? args[0]) || 0;
      return hadListeners;
    } finally {
      isInWrapper = wasInWrapper;
      if (event === "exit") runAllStages(status);
    }
  };
}

function wrapReallyExit(): void {
  const { reallyExit } = hooks;
  if (!reallyExit) return;
  hooks.reallyExit = (status) => {
    runAllStages(status);
    reallyExit.call(process, status || watchExit().failure);
  };
}

function beginExit(status: number): void {
  wrapReallyExit();
  reportingFailure(runHandlersIfSafe);
  runStage("before listeners", status);
}

function runAllStages(status: number): void {
  if (!hasBegunClosing) reportingFailure(runHandlersIfSafe);
  hasBegunClosing = true;
  for (const stage of STAGES) runStage(stage, status);
  if (watchExit().failure) failAtExit();
}

/** Each step is removed before it runs, so that if it calls `process.exit`, only the remaining steps run then. */
function runStage(stage: Stage, status: number): void {
  const state = watchExit();
  const steps = state.steps.get(stage)!;
  while (steps.size > 0) {
    for (const step of [...steps].reverse()) {
      if (steps.delete(step)) holdingSignals(() => reportingFailure(() => step(status || state.failure)));
    }
  }
}

function reportingFailure(action: () => void): void {
  try {
    action();
  } catch (error) {
    writeWarning(`Unable to finish at exit: ${(error instanceof Error ? error.message : String(error)).trimEnd()}\n`);
    failAtExit();
  }
}
