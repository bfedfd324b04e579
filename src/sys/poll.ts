import { codeOf, IOError } from "./errors";
import { lastErrorCode, libc } from "./native";

export const POLLIN = 0x1;
const POLLPRI = 0x2;
export const POLLOUT = 0x4;
const POLLERR = 0x8;
const POLLHUP = 0x10;
const POLLNVAL = 0x20;

/** For reading, writing and exceptions: what to ask `poll`, and which answers count as `select` would count them. */
const INTERESTS = [
  { asked: POLLIN, ready: POLLIN | POLLHUP | POLLERR },
  { asked: POLLOUT, ready: POLLOUT | POLLERR },
  { asked: POLLPRI, ready: POLLPRI },
];

const LONGEST_WAIT = 2 ** 31 - 1;
const NAP_MILLISECONDS = 5;

const cPoll = libc("int poll(void *, unsigned long, int)");

/** Waits until one of the descriptors is ready or the time is up, and returns what happened to each. */
function poll(requests: readonly { fd: number; events: number }[], milliseconds: number): number[] {
  // struct pollfd { int fd; short events; short revents; }
  const ints = new Int32Array(2 * requests.length + 2);
  const shorts = new Int16Array(ints.buffer);
  requests.forEach(({ fd, events }, index) => {
    ints[2 * index] = fd;
    shorts[4 * index + 2] = events;
  });
  const deadline = performance.now() + milliseconds;
  for (;;) {
    const left = Math.max(0, Math.ceil(deadline - performance.now()));
    const ready = cPoll(ints, requests.length, Math.min(left, LONGEST_WAIT));
    if (ready > 0 || (ready === 0 && left <= LONGEST_WAIT)) return requests.map((_, index) => shorts[4 * index + 3]);
    if (ready < 0 && lastErrorCode() !== "EINTR") throw new IOError(lastErrorCode(), "poll");
  }
}

/** Sleeps until `fd` is ready. Where there is no poll, it naps, and the caller tries again. */
export function waitFor(fd: number, events: number): void {
  try {
    poll([{ fd, events }], Infinity);
  } catch (error) {
    if (codeOf(error) !== "ENOSYS") throw error;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, NAP_MILLISECONDS);
  }
}

/** Whether a call on `fd` would return at once. Where there is no poll, the caller has to risk it. */
export function isReady(fd: number, events: number): boolean {
  try {
    return poll([{ fd, events }], 0)[0] !== 0;
  } catch (error) {
    if (codeOf(error) !== "ENOSYS") throw error;
    return true;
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
  for (;;) {
    const requests = watches.map(({ fd, interest }) => ({ fd, events: INTERESTS[interest].asked }));
    const answers = poll(requests, deadline - performance.now());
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
