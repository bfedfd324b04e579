import { onAbort } from "../async/channels/waiting";
import { type Path, systemPath } from "../sys/paths";

/** Lets the tasks for each name through one at a time, in the order in which they came. */
export class Turnstile {
  /** For each name, the end of all its tasks so far. */
  private readonly ends = new Map<string, Promise<void>>();

  /** `signal` gives up the wait for the earlier tasks. */
  pass<Result>(path: Path, signal: AbortSignal | undefined, task: () => Promise<Result>): Promise<Result> {
    const name = Buffer.from(systemPath(path)).toString("latin1");
    const earlier = this.ends.get(name);
    const result = earlier ? after(earlier, signal).then(task) : task();
    const end: Promise<void> = Promise.allSettled([earlier, result]).then(() => {
      if (this.ends.get(name) === end) this.ends.delete(name);
    });
    this.ends.set(name, end);
    return result;
  }
}

async function after(earlier: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  let stopListening!: () => void;
  await Promise.race([earlier, new Promise<void>((resolve) => (stopListening = onAbort(signal, resolve)))]);
  stopListening();
  signal?.throwIfAborted();
}
