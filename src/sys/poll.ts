import { codeOf, IOError } from "../base/errors";
import { nap } from "./nap";
import { platform, pollCalls } from "./platform";
import { POLLERR, POLLHUP, POLLIN, POLLNVAL, POLLOUT, POLLPRI } from "./pollEvents";

export { POLLIN, POLLOUT };

/** For reading, writing and exceptions: what to ask `poll`, and which answers count as `select` would count them. */
const INTERESTS = [
  { asked: POLLIN, ready: POLLIN | POLLHUP | POLLERR },
  { asked: POLLOUT, ready: POLLOUT | POLLERR },
  { asked: POLLPRI, ready: POLLPRI },
];

const NAP_MILLISECONDS = 5;

/** Sleeps until `fd` is ready. Where there is no poll, it naps, and the caller tries again. */
export function waitFor(fd: number, events: number): void {
  if (!platform.hasPipeEvents) return nap(1);
  try {
    pollCalls().poll([{ fd, events }], Infinity);
  } catch (error) {
    if (codeOf(error) !== "ENOSYS") throw error;
    nap(NAP_MILLISECONDS);
  }
}

export interface Watch {
  fd: number;
  /** 0 for reading, 1 for writing, 2 for exceptions. */
  interest: number;
  /** Set if there is no need to ask, and so none to wait. */
  isKnownReady: boolean;
}

/** Waits as `select` would, and returns the watches that are ready: none if the time is up. */
export function whichAreReady<T extends Watch>(watches: readonly T[], milliseconds: number): T[] {
  const deadline = performance.now() + (watches.some(({ isKnownReady }) => isKnownReady) ? 0 : milliseconds);
  if (watches.length === 0) return (nap(milliseconds), []);
  for (;;) {
    const requests = watches.map(({ fd, interest }) => ({ fd, events: INTERESTS[interest].asked }));
    const answers = pollCalls().poll(requests, deadline - performance.now());
    const closed = watches.find((_, index) => answers[index] & POLLNVAL);
    if (closed) throw new IOError("EBADF", "poll", { path: `descriptor ${closed.fd}` });
    const ready = watches.filter(
      (watch, index) => watch.isKnownReady || answers[index] & INTERESTS[watch.interest].ready,
    );
    if (ready.length > 0 || answers.every((answer) => answer === 0)) return ready;
    // poll reports a hang-up unasked, and would go on reporting it.
    watches = watches.filter((_, index) => answers[index] === 0);
  }
}
