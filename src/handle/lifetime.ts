// Knows every open stream, so that none is left unflushed by a command, by the collector or by the exit.
import type { Stream } from "../PerlIO/Stream";
import type { Child } from "../process/child";
import { codeOf } from "../base/errors";
import { failAtExit, onExit, onWatchedExit, watchExit } from "../process/exit";
import { hold } from "../sys/holds";
import { isMainThread } from "../sys/native";
import { writeWarning } from "../base/warnings";
import { continuing, holdingSignals } from "../sys/interruptions";

export const STATUS_OF_SIGPIPE = 141;

const NEVER_CLOSED = "a handle that was never closed";

interface Standard {
  /** Whether it is on one of the files that the program started with. */
  isInherited: boolean;
  /** Says whether a failed last flush is to go unmentioned. */
  excuses: (error: unknown) => boolean;
}

const streams = new Set<Stream>();
/** Those of STDIN, STDOUT and STDERR. */
const standard = new WeakMap<Stream, Standard>();
/** The commands whose handles were closed unasked, which the exit waits for. */
let children: Child[] = [];
/** Those whose failure has been reported already. */
const failed = new WeakSet<Stream>();
let exiting = false;

/** Those whose handles have been collected, and that are open only for the sake of a lock. */
const lingering = new Set<Stream>();

const forgotten = new FinalizationRegistry<Stream>((stream) => {
  if (!streams.has(stream)) return;
  if (!guardsLock(stream)) return closeForgotten(stream);
  lingering.add(stream);
  if (!reporting(stream, NEVER_CLOSED, () => stream.flush())) failed.add(stream);
});

/** The collector takes a handle after its last use, even from a variable in scope. A lock must not go with it. */
function guardsLock({ stack: { device } }: Stream): boolean {
  return device.descriptor?.guardsLock() ?? false;
}

function closeLingering(): void {
  for (const stream of lingering) if (streams.has(stream) && !guardsLock(stream)) closeForgotten(stream);
}

function closeForgotten(stream: Stream): void {
  streams.delete(stream);
  lingering.delete(stream);
  if (failed.has(stream)) quietly(() => stream.close());
  else reporting(stream, NEVER_CLOSED, () => stream.close());
  const child = stream.stack.device.descriptor?.child;
  if (!child) return;
  child.abandon();
  children = [...children, child].filter(({ hasEnded }) => !hasEnded);
}

/**
 * The latest stream, if it is not registered with the collector yet. Most are closed at once, and registering one costs
 * as much as reading a small file. No finalizer runs before the event loop turns anyway.
 */
let newest: { stream: Stream; owner: object } | undefined;
let isRegistrationQueued = false;

/** Looks after `stream` until `untrack`, closing it if `owner` is collected first. */
export function track(stream: Stream, owner: object): void {
  const manners = standard.get(stream);
  stream.exiting = exiting;
  stream.onUse = watchExitFor;
  // A standard stream that the program never uses has nothing to do at the exit.
  if (!manners?.isInherited) watchExitFor(stream);
  streams.add(stream);
  // The standard handles are never collected.
  if (manners) return;
  registerNewest();
  newest = { stream, owner };
  if (isRegistrationQueued) return;
  isRegistrationQueued = true;
  queueMicrotask(() => {
    isRegistrationQueued = false;
    registerNewest();
  });
}

/** The layers that have work to do on close, even if they only read. */
const LAYERS_TO_CLOSE: readonly unknown[] = ["via", "mmap", "stdio"];

/** Starts to watch the exit, unless `stream` only reads a file of its own, which the system can close unaided. */
function watchExitFor(stream: Stream): void {
  const { stack, context } = stream;
  const { descriptor } = stack.device;
  const needsClosing =
    context.access.write ||
    descriptor?.shared ||
    descriptor?.child ||
    stack.layers().some(({ name }) => LAYERS_TO_CLOSE.includes(name));
  if (!needsClosing) return;
  stream.onUse = undefined;
  if (watchExit().mayBeMissed) stream.exiting = true;
}

function registerNewest(): void {
  if (!newest) return;
  forgotten.register(newest.owner, newest.stream, newest.stream);
  newest = undefined;
}

export function trackStandard(stream: Stream, manners: Standard): void {
  standard.set(stream, manners);
}

export function untrack(stream: Stream): void {
  streams.delete(stream);
  if (newest?.stream === stream) newest = undefined;
  else forgotten.unregister(stream);
  if (lingering.size > 0 && stream.stack.device.descriptor?.lock === "records") queueMicrotask(closeLingering);
}

/** Lets a command see all that was written, and read what standard input has left. Returns the first error code. */
export function flushAll(): string | undefined {
  let failure: string | undefined;
  continuing(() => {
    failure = flushEach();
  });
  return failure;
}

function flushEach(): string | undefined {
  let failure: string | undefined;
  for (const stream of streams) {
    try {
      if (standard.has(stream)) stream.synchronize();
      else stream.flush();
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      failure ??= codeOf(error);
    }
  }
  return failure;
}

/** Leaves every file complete, and open, for an end that may come without an exit. */
export function finishAll(when: string): void {
  for (const stream of [...streams].reverse()) {
    try {
      holdingSignals(() => stream.finish());
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      mention(when, error);
    }
  }
}

function mention(when: string, error: unknown): void {
  writeWarning(`Unable to flush ${when}: ${error instanceof Error ? error.message : String(error)}\n`);
}

/** For output that is lost with no caller to fail to. */
export function reportLoss(when: string, error: unknown): void {
  mention(when, error);
  failAtExit();
}

/** Runs a step that has no caller to fail to, and says whether it went well. */
function reporting(stream: Stream, when: string, step: () => void): boolean {
  try {
    holdingSignals(step);
    return true;
  } catch (error) {
    if (standard.get(stream)?.excuses(error)) return false;
    reportLoss(when, error);
    return false;
  }
}

function quietly(step: () => unknown): void {
  try {
    holdingSignals(step);
  } catch {
    // It has been reported, or will be, or there is nobody left to tell.
  }
}

const finished = new Set<Stream>();

/** All are finished before any is closed, since a custom layer may write to another handle. */
function closeOrdinary(): void {
  // Such a layer may also exit, and then the rest must still be closed.
  const cancel = onExit(closeOrdinary, "closing");
  exiting = true;
  for (const stream of [...streams].reverse()) {
    if (finished.has(stream)) continue;
    finished.add(stream);
    stream.exiting = true;
    if (failed.has(stream)) quietly(() => stream.finish());
    else if (!reporting(stream, "at exit", () => stream.finish())) failed.add(stream);
    const child = stream.stack.device.descriptor?.child;
    if (child) children.push(child);
  }
  for (const stream of [...streams].reverse()) {
    // A custom layer may keep the end of its output until it is closed.
    if (!standard.has(stream) || stream.stack.named().some(({ name }) => name === "via")) closeAtExit(stream);
  }
  cancel();
}

function closeAtExit(stream: Stream): void {
  if (!streams.has(stream)) return;
  untrack(stream);
  const { descriptor } = stream.stack.device;
  // Another thread may go on using it. If it is the worker's own, Node closes it.
  if (descriptor?.isAdopted && !isMainThread()) hold(descriptor.fd);
  if (failed.has(stream)) quietly(() => stream.close());
  else reporting(stream, "at exit", () => stream.close());
}

/** A redirected standard file may keep a command's input open. The others stay, for what Node has yet to say. */
function waitForCommands(): void {
  for (const stream of children.length > 0 ? [...streams].reverse() : []) {
    const { descriptor } = stream.stack.device;
    if (!standard.get(stream)?.isInherited && !descriptor?.seekable) closeAtExit(stream);
  }
  for (const child of children.splice(0)) quietly(() => child.wait());
}

// What has been printed comes before what a listener gives to `console.log`.
onWatchedExit(() => {
  if (process.listenerCount("exit") === 1) return;
  for (const stream of streams) if (standard.has(stream)) quietly(() => stream.flush());
}, "before listeners");
onWatchedExit(closeOrdinary, "closing");
onWatchedExit(waitForCommands, "closing standard");
