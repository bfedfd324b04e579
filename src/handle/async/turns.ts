// Keeps work that never has to wait from holding the event loop.
import { setImmediate } from "node:timers";

const SLICE_MILLISECONDS = 3;

/** When the handles started their work in this turn of the event loop. */
let started: number | undefined;

export function isTurnDue(): boolean {
  if (started !== undefined) return performance.now() - started > SLICE_MILLISECONDS;
  started = performance.now();
  setImmediate(() => (started = undefined));
  return false;
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
