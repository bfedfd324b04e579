// Listening to an AbortSignal, and pausing between polls.
import { clearTimeout, setTimeout } from "node:timers";

const abortListeners = new WeakMap<AbortSignal, Set<() => void>>();

function tellListeners(this: AbortSignal): void {
  for (const listener of [...abortListeners.get(this)!]) listener();
}

/** Returns the function that stops listening. A signal gets one listener of ours, since Node warns at eleven. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (!signal) return () => {};
  const listeners = abortListeners.get(signal) ?? new Set();
  abortListeners.set(signal, listeners.add(listener));
  signal.addEventListener("abort", tellListeners);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) signal.removeEventListener("abort", tellListeners);
  };
}

/** The pauses between polls of something that has no reliable event. Each is longer than the last, and `wake` ends one early. */
export class Pauses {
  private milliseconds = 1;
  private end: (() => void) | undefined = undefined;
  private timer: NodeJS.Timeout | undefined = undefined;

  constructor(private readonly longest: number) {}

  next(): Promise<void> {
    return new Promise((resolve) => {
      this.end = resolve;
      this.timer = setTimeout(resolve, this.milliseconds);
      this.milliseconds = Math.min(2 * this.milliseconds, this.longest);
    });
  }

  /** Lets the program end during this pause. */
  unref(): void {
    this.timer?.unref();
  }

  ref(): void {
    this.timer?.ref();
  }

  readonly wake = (): void => {
    clearTimeout(this.timer);
    this.end?.();
  };
}
