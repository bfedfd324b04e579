// Keeps work that never has to wait from blocking the event loop. A turn is one iteration of the event loop. All handles
// share one slice of time in each turn, and those that find it used up wait in one queue.
import { setImmediate } from "node:timers";
import { Queue } from "./Queue";

const SLICE_MILLISECONDS = 3;
/** The least time that a waiter is given. Stopping a call and making it again is too slow to do more often. */
const LEAST_SHARE_MILLISECONDS = 0.25;
/** The most waiters that are woken in one turn. It bounds the cost of a turn, however many are waiting. */
const MOST_WAKES = 64;

/** When the slice of this turn started, if it has. */
let sliceStart: number | undefined;
/** When the handle that is working must stop. */
let deadline = 0;
const waiters = new Queue<() => void>();
/** How many calls of `wakeNext` are scheduled. Each is an immediate of its own, so that a waiter works before the next. */
let scheduledWakes = 0;

/** Whether the time is used up, so that the caller should await `nextTurn`. */
export function isTurnDue(): boolean {
  return readClock() > deadline;
}

/** Resolves in a later turn that has time left, after all earlier callers. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    waiters.push(resolve);
    scheduleWakes();
  });
}

function scheduleWakes(): void {
  while (scheduledWakes < Math.min(waiters.size, MOST_WAKES)) {
    scheduledWakes++;
    setImmediate(wakeNext);
  }
}

function wakeNext(): void {
  scheduledWakes--;
  const now = readClock();
  if (now - sliceStart! <= SLICE_MILLISECONDS) {
    deadline = now + Math.max(SLICE_MILLISECONDS / waiters.size, LEAST_SHARE_MILLISECONDS);
    waiters.shift()!();
  }
  scheduleWakes();
}

/** The first reading in a turn starts its slice. */
function readClock(): number {
  const now = performance.now();
  if (sliceStart === undefined) {
    sliceStart = now;
    deadline = now + SLICE_MILLISECONDS;
    setImmediate(endSlice);
  }
  return now;
}

function endSlice(): void {
  sliceStart = undefined;
}
