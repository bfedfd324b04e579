// The rules of `select`, on top of `poll`.
import { IOError } from "../base/errors";
import { POLLERR, POLLHUP, POLLIN, POLLNVAL, POLLOUT, POLLPRI } from "./pollEvents";
import { wait } from "./wait";

/** For reading, writing and exceptions: what to ask `poll`, and which answers count as `select` would count them. */
const INTERESTS = [
  { asked: POLLIN, ready: POLLIN | POLLHUP | POLLERR },
  { asked: POLLOUT, ready: POLLOUT | POLLERR },
  { asked: POLLPRI, ready: POLLPRI },
];

export interface Watch {
  fd: number;
  /** 0 for reading, 1 for writing, 2 for exceptions. */
  interest: number;
  /** Set if the handle has buffered input, and so is ready whatever its descriptor says. */
  isKnownReady: boolean;
}

/** Waits as `select` would, and returns the watches that are ready: none if the time is up. */
export function whichAreReady<T extends Watch>(watches: readonly T[], milliseconds: number): T[] {
  const deadline = performance.now() + milliseconds;
  for (;;) {
    const requests = watches.map(({ fd, interest }) => ({ fd, events: INTERESTS[interest].asked }));
    const answers = wait(requests, watches.some(({ isKnownReady }) => isKnownReady) ? 0 : deadline);
    const closed = watches.find((_, index) => answers[index] & POLLNVAL);
    if (closed) throw new IOError("EBADF", "poll", { path: `descriptor ${closed.fd}` });
    const ready = watches.filter(
      (watch, index) => watch.isKnownReady || answers[index] & INTERESTS[watch.interest].ready,
    );
    if (ready.length > 0 || answers.every((answer) => answer === 0)) return ready;
    // `poll` reports a hang-up even if it was not asked for, and would go on reporting it.
    watches = watches.filter((_, index) => answers[index] === 0);
  }
}
