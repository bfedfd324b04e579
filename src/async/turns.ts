// Keeps work that never has to wait from holding the event loop. All handles share one slice of each of its turns.
import { setImmediate } from "node:timers";

const SLICE_MILLISECONDS = 3;

/** When the handles started their work in this turn of the event loop. */
let started: number | undefined;
/** When the one that is at work is to stop. */
let deadline = 0;
/** Those that have given way, the earliest first. Each has one `admit` on its way. */
const waiting: (() => void)[] = [];

export function isTurnDue(): boolean {
  return clock() > deadline;
}

/** Resolves in a later turn that has time left, after all who asked earlier. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    waiting.push(resolve);
    setImmediate(admit);
  });
}

function admit(): void {
  const now = clock();
  if (now - started! > SLICE_MILLISECONDS) return void setImmediate(admit);
  deadline = now + SLICE_MILLISECONDS / waiting.length;
  waiting.shift()!();
}

/** Its first reading in a turn starts the slice. */
function clock(): number {
  const now = performance.now();
  if (started === undefined) {
    [started, deadline] = [now, now + SLICE_MILLISECONDS];
    setImmediate(() => (started = undefined));
  }
  return now;
}
