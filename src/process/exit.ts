// Runs steps at the end of the program or worker: after every `exit` listener, and whatever one of those does.
//
// No listener can be sure to be the last, or to be reached at all. So `process.emit` is wrapped, for a listener that
// throws, and `process.reallyExit`, for one that exits.
import { isBun, isDeno } from "../base/runtime";
import { writeWarning } from "../base/warnings";

/** The stages of the exit, in order. Only the first comes before the program's own listeners. */
const STAGES = ["before listeners", "before closing", "closing", "closing standard", "after closing"] as const;

export type Stage = (typeof STAGES)[number];

interface Exit {
  steps: Map<Stage, Set<(status: number) => void>>;
  /** The status in place of 0, once something has been lost. */
  failure: number;
}

/** The parts of `process` that are wrapped. */
interface Hooks {
  emit: (event: unknown, ...args: unknown[]) => boolean;
  reallyExit?: (status: number) => void;
  _exiting?: boolean;
}

const hooks = process as unknown as Hooks & Record<symbol, Exit | undefined>;
const WATCHED: readonly unknown[] = ["exit", "beforeExit", "uncaughtExceptionMonitor"];

/** Whether one of the watched events is on its way through the wrapper. */
let wrapped = false;

/** All copies of the package share it, or one could close standard output before another had flushed it. */
const exit = (hooks[Symbol.for("perlio.exit")] ??= watch());

/**
 * Runs `step` once at the exit, with the status so far. Within a stage the latest step is the first. If it throws, that
 * is said on standard error and the status is not 0. Returns the function that cancels it.
 */
export function onExit(step: (status: number) => void, when: Stage): () => void {
  const steps = exit.steps.get(when)!;
  const entry = (status: number): void => step(status);
  steps.add(entry);
  return () => void steps.delete(entry);
}

/** Makes the program end with `status` if it would have ended with 0, whatever it asks for later. */
export function failAtExit(status = 1): void {
  exit.failure ||= status;
  if (!Number(process.exitCode)) process.exitCode = exit.failure;
}

function watch(): Exit {
  wrapEmit();
  // A library that wraps `emit` too may put back one that it saved before ours was there.
  process.on("beforeExit", () => wrapped || wrapEmit());
  process.on("uncaughtExceptionMonitor", () => (hooks._exiting ? end(1) : wrapped || wrapEmit()));
  process.on("exit", (status) => wrapped || begin(status));
  if (isBun) keepLastListener();
  // Deno emits no `exit` after an uncaught error.
  if (isDeno) process.on("uncaughtExceptionMonitor", () => process.listenerCount("uncaughtException") || end(1));
  return { steps: new Map(STAGES.map((stage) => [stage, new Set()])), failure: 0 };
}

/** Bun calls the listeners without `process.emit`, so there the end is a listener that keeps moving to the back. */
function keepLastListener(): void {
  // One that is not the last was overtaken just before a `process.exit`, which goes on to `reallyExit`.
  const last = (status: number): void => {
    if (process.listeners("exit").at(-1) === last) end(Number(process.exitCode ?? status) || 0);
  };
  const moveBack = (): void => void process.off("exit", last).on("exit", last);
  moveBack();
  process.on("uncaughtExceptionMonitor", moveBack);
  process.on("newListener", (event, listener) => event === "exit" && listener !== last && queueMicrotask(moveBack));
}

function wrapEmit(): void {
  const { emit } = hooks;
  hooks.emit = function (event, ...args) {
    if (!WATCHED.includes(event)) return emit.call(this, event, ...args);
    const outer = wrapped;
    let status = 1;
    wrapped = true;
    try {
      if (event === "exit") begin(Number(args[0]) || 0);
      const heard = emit.call(this, event, ...args);
      status = Number(process.exitCode ?? args[0]) || 0;
      return heard;
    } finally {
      wrapped = outer;
      if (event === "exit") end(status);
    }
  };
}

function begin(status: number): void {
  const { reallyExit } = hooks;
  if (reallyExit) {
    hooks.reallyExit = (asked) => {
      end(asked);
      reallyExit.call(process, asked || exit.failure);
    };
  }
  run("before listeners", status);
}

function end(status: number): void {
  for (const stage of STAGES) run(stage, status);
  if (exit.failure) failAtExit();
}

/** Each step is taken off before it runs, so that if it exits, the others still have their turn. */
function run(stage: Stage, status: number): void {
  const steps = exit.steps.get(stage)!;
  while (steps.size > 0) {
    for (const step of [...steps].reverse()) {
      try {
        if (steps.delete(step)) step(status || exit.failure);
      } catch (error) {
        writeWarning(`Unable to finish at exit: ${error instanceof Error ? error.message : String(error)}\n`);
        failAtExit();
      }
    }
  }
}
