// Waits for commands without holding a thread.
import { clearTimeout, setTimeout } from "node:timers";
import type { Child } from "../../process/child";
import { Pauses } from "./waiting";

/** SIGCHLD alone is not enough: a worker gets no signals, and a signal's listener does not keep the program alive. */
const LONGEST_PAUSE_MILLISECONDS = 64;
const GRACE_MILLISECONDS = 500;

const inGracePeriod = new WeakSet<Child>();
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
      if (status !== undefined && !isGroupEnding(child)) return status;
    }
    return void child.abandon();
  } finally {
    waiters.delete(pauses);
    if (waiters.size === 0) process.off("SIGCHLD", wakeAll);
  }
}

/** Asks the command or its group to end, and kills it after a short time. Call the result once it has ended. */
export function terminate(child: Child): () => void {
  child.kill("TERM");
  inGracePeriod.add(child);
  const timer = setTimeout(() => {
    child.kill("KILL");
    inGracePeriod.delete(child);
  }, GRACE_MILLISECONDS);
  return () => clearTimeout(timer);
}

/** Whether the command's group has been asked to end, and still has members that have not been killed. */
function isGroupEnding(child: Child): boolean {
  return child.leadsGroup && inGracePeriod.has(child) && child.kill(0);
}
