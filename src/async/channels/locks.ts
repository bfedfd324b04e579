// Waits for `flock` without holding a thread. The system has no event for a released lock, so a waiter polls. When a handle
// of this process releases its lock, the first waiter is woken at once.
import { LOCK_EX, LOCK_NB } from "../../sys/constants";
import type { Descriptor } from "../../sys/Descriptor";
import { codeOf } from "../../base/errors";
import { inodeInPool } from "./pool";
import { Pauses } from "./waiting";

const LONGEST_PAUSE_MILLISECONDS = 32;

/** Who waits for each file, the earliest first. */
const queues = new Map<string, Set<Pauses>>();

export class Lock {
  private file: string | undefined = undefined;

  constructor(private readonly descriptor: Descriptor) {}

  /** Returns false if LOCK_NB finds it taken. Each pause goes through `wait`, which may give up by rejecting. */
  async change(operation: number, wait: (pause: Promise<void>) => Promise<void>): Promise<boolean> {
    if (this.file === undefined) {
      const { dev, ino } = await inodeInPool(this.descriptor);
      this.file = `${dev}:${ino}`;
      // The call may have been given up meanwhile.
      await wait(Promise.resolve());
    }
    if (!this.tryFor(operation)) {
      if (operation & LOCK_NB) return false;
      await this.queueFor(operation, this.file, wait);
    }
    if (!(operation & LOCK_EX)) this.wakeNextWaiter();
    return true;
  }

  /** Wakes the first waiter. Call it when the lock has been released, or its file closed. */
  wakeNextWaiter(): void {
    const [next] = (this.file && queues.get(this.file)) || [];
    next?.wake();
  }

  private async queueFor(
    operation: number,
    file: string,
    wait: (pause: Promise<void>) => Promise<void>,
  ): Promise<void> {
    const queue = queues.get(file) ?? new Set();
    // A waiter with many ahead of it polls less often.
    const pauses = new Pauses(LONGEST_PAUSE_MILLISECONDS + queue.size);
    queues.set(file, queue.add(pauses));
    try {
      do await wait(pauses.next());
      while (!this.tryFor(operation));
    } finally {
      pauses.wake();
      queue.delete(pauses);
      if (queue.size === 0) queues.delete(file);
    }
  }

  private tryFor(operation: number): boolean {
    try {
      this.descriptor.flock(operation | LOCK_NB);
      return true;
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      return false;
    }
  }
}
