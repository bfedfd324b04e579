import { codeOf, IOError } from "./errors";
import { lastErrorCode, libc } from "./native";

export const POLLIN = 0x1;
export const POLLPRI = 0x2;
export const POLLOUT = 0x4;
export const POLLERR = 0x8;
export const POLLHUP = 0x10;
export const POLLNVAL = 0x20;

const LONGEST_WAIT = 2 ** 31 - 1;
const NAP_MILLISECONDS = 5;

const cPoll = libc("int poll(void *, unsigned long, int)");

/** Waits until one of the descriptors is ready or the time is up, and returns what happened to each. */
export function poll(requests: readonly { fd: number; events: number }[], milliseconds: number): number[] {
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
