import { IOError } from "../../base/errors";
import { lastErrorCode, libc } from "../native";
import type { PollCalls } from "../System";

const LONGEST_WAIT = 2 ** 31 - 1;
const POLLFD = { size: 8, fd: 0, events: 4, revents: 6 };

const poll = libc("int poll(void *, unsigned long, int)");

export const calls: PollCalls = {
  poll(requests, milliseconds) {
    // One entry more, because C must not be given an empty array.
    const ints = new Int32Array(((requests.length + 1) * POLLFD.size) / 4);
    const shorts = new Int16Array(ints.buffer);
    requests.forEach(({ fd, events }, index) => {
      ints[(index * POLLFD.size + POLLFD.fd) / 4] = fd;
      shorts[(index * POLLFD.size + POLLFD.events) / 2] = events;
    });
    waitInSystem(milliseconds, (left) => poll(ints, requests.length, left));
    return requests.map((_, index) => shorts[(index * POLLFD.size + POLLFD.revents) / 2]);
  },
};

/** Calls `poll` or `select` with the time that is left: again after EINTR, or if one call cannot wait for so long. */
export function waitInSystem(milliseconds: number, call: (milliseconds: number) => number): void {
  const deadline = performance.now() + milliseconds;
  for (;;) {
    const left = Math.max(0, Math.ceil(deadline - performance.now()));
    const ready = call(Math.min(left, LONGEST_WAIT));
    if (ready > 0 || (ready === 0 && left <= LONGEST_WAIT)) return;
    if (ready === 0) continue;
    const code = lastErrorCode();
    if (code !== "EINTR") throw new IOError(code, "poll");
  }
}
