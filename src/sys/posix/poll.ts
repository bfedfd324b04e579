import { IOError } from "../../base/errors";
import { isMacOS, lastErrorCode, libc } from "../native";
import { POLLIN, POLLNVAL, POLLOUT, POLLPRI } from "../pollEvents";
import type { PollCalls, PollRequest } from "../System";

const LONGEST_WAIT = 2 ** 31 - 1;
const FD_SETSIZE = 1024;
/** What the three sets of `select` stand for. */
const SETS = [POLLIN, POLLOUT, POLLPRI];

const c = {
  poll: libc("int poll(void *, unsigned long, int)"),
  select: libc("int select(int, void *, void *, void *, void *)"),
};

export const calls: PollCalls = {
  poll(requests, milliseconds) {
    const answers = byPoll(requests, milliseconds);
    // On macOS `poll` says this of every device, terminals among them.
    const needsSelect = isMacOS && answers.includes(POLLNVAL) && requests.every(({ fd }) => fd < FD_SETSIZE);
    return needsSelect ? bySelect(requests, milliseconds) : answers;
  },
};

function byPoll(requests: readonly PollRequest[], milliseconds: number): number[] {
  // struct pollfd { int fd; short events; short revents; }
  const ints = new Int32Array(2 * requests.length + 2);
  const shorts = new Int16Array(ints.buffer);
  requests.forEach(({ fd, events }, index) => {
    ints[2 * index] = fd;
    shorts[4 * index + 2] = events;
  });
  persist(milliseconds, (left) => c.poll(ints, requests.length, left));
  return requests.map((_, index) => shorts[4 * index + 3]);
}

export function bySelect(requests: readonly PollRequest[], milliseconds: number): number[] {
  const sets = SETS.map(() => new Uint8Array(FD_SETSIZE / 8));
  const bit = (fd: number): number => 1 << (fd & 7);
  persist(milliseconds, (left) => {
    for (const { fd, events } of requests) {
      for (const [index, event] of SETS.entries()) if (events & event) sets[index][fd >> 3] |= bit(fd);
    }
    const timeval = BigInt64Array.of(BigInt(Math.floor(left / 1000)), BigInt((left % 1000) * 1000));
    return c.select(Math.max(...requests.map(({ fd }) => fd)) + 1, ...sets, timeval);
  });
  return requests.map(
    ({ fd, events }) => events & SETS.reduce((all, event, index) => all | (sets[index][fd >> 3] & bit(fd) && event), 0),
  );
}

/** Calls `wait` with the time that is left, again after a signal or if one call cannot wait so long. */
function persist(milliseconds: number, wait: (left: number) => number): void {
  const deadline = performance.now() + milliseconds;
  for (;;) {
    const left = Math.max(0, Math.ceil(deadline - performance.now()));
    const ready = wait(Math.min(left, LONGEST_WAIT));
    if (ready > 0 || (ready === 0 && left <= LONGEST_WAIT)) return;
    if (ready < 0 && lastErrorCode() !== "EINTR") throw new IOError(lastErrorCode(), "poll");
  }
}
