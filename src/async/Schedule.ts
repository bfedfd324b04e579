import type { Attempts } from "./Attempts";
import { type Entry, Queue } from "./Queue";
import type { Task } from "./Task";
import { isTurnDue } from "./turns";

/** Which side of a stream a call uses. It matters only on a duplex stream, where each side has its own queue. */
export type Direction = "read" | "write" | "both";

/** A task in the schedule. */
export interface Booking {
  readonly task: Task;
  /** Does the work, and never rejects. Resolves with the function that gives the caller the outcome. */
  readonly run: () => Promise<() => void>;
  readonly places: { queue: Queue<Booking>; entry: Entry<Booking> }[];
  state: "waiting" | "running" | "over";
}

/** The order of the calls on one handle. A task runs when it is first in the queue of each direction that it uses. */
export class Schedule {
  private readonly reads = new Queue<Booking>();
  private readonly writes: Queue<Booking>;

  constructor(
    private readonly attempts: Attempts,
    isDuplex: boolean,
  ) {
    this.writes = isDuplex ? new Queue() : this.reads;
  }

  isEmpty(direction: Direction): boolean {
    return (direction === "write" || this.reads.size === 0) && (direction === "read" || this.writes.size === 0);
  }

  /** The tasks of one direction, in order. */
  tasks(direction: "read" | "write"): Task[] {
    return Array.from(direction === "read" ? this.reads : this.writes, ({ task }) => task);
  }

  /** Adds a task at the end, or with `isFirst` at the front, where nothing may be running. */
  add(task: Task, run: Booking["run"], direction: Direction, isFirst: boolean): Booking {
    const booking: Booking = { task, run, places: [], state: "waiting" };
    for (const queue of this.queuesOf(direction)) {
      booking.places.push({ queue, entry: isFirst ? queue.unshift(booking) : queue.push(booking) });
    }
    if (isNext(booking)) void this.start(booking);
    return booking;
  }

  /** Takes a task out, tells its caller, and starts the tasks that were waiting for it. */
  remove(booking: Booking, tellCaller: () => void): void {
    booking.state = "over";
    for (const { queue, entry } of booking.places) queue.remove(entry);
    // In this order the caller goes on before the next task does, and its next call can find the queue empty.
    tellCaller();
    for (const { queue } of booking.places) {
      const { first } = queue;
      if (first && isNext(first)) void this.start(first);
    }
  }

  private queuesOf(direction: Direction): Queue<Booking>[] {
    if (direction === "read" || this.reads === this.writes) return [this.reads];
    return direction === "write" ? [this.writes] : [this.reads, this.writes];
  }

  private async start(booking: Booking): Promise<void> {
    // Never start at once: another attempt may be running, and a print just before `process.exit` is left for the exit.
    await (isTurnDue() ? this.attempts.awaitTurn() : undefined);
    if (!isNext(booking)) return;
    booking.state = "running";
    this.remove(booking, await booking.run());
  }
}

function isNext(booking: Booking): boolean {
  return booking.state === "waiting" && booking.places.every(({ queue }) => queue.first === booking);
}
