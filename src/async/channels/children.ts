// Waits for commands without holding a thread.
import { clearTimeout, setTimeout } from "node:timers";
import type { Child } from "../../process/child";
import { Pauses } from "./waiting";

/** A worker hears no signals, and neither does a signal's listener keep the program alive. So there is a timer too. */
const LONGEST_PAUSE_MILLISECONDS = 64;
const GRACE_MILLISECONDS = 500;

const waiters = new Set<Pauses>();

function wakeAll(): void {
  for (const pauses of waiters) pauses.wake();
}

/** Waits for the end. Once `isLeft` says so, the command is left to end by itself, and there is no status. */
export async function statusOf(child: Child, isLeft: () => boolean): Promise<number | undefined> {
  const pauses = new Pauses(LONGEST_PAUSE_MILLISECONDS);
  if (waiters.add(pauses).size === 1) process.on("SIGCHLD", wakeAll);
  try {
    for (; !isLeft(); await pauses.next()) {
      const status = child.poll();
      if (status !== undefined) return status;
    }
    return void child.abandon();
  } finally {
    waiters.delete(pauses);
    if (waiters.size === 0) process.off("SIGCHLD", wakeAll);
  }
}

/** Asks the command to end, and then makes it. Returns what to call once it has. */
export function terminate(child: Child): () => void {
  child.kill("SIGTERM");
  const timer = setTimeout(() => child.kill("SIGKILL"), GRACE_MILLISECONDS);
  return () => clearTimeout(timer);
}
