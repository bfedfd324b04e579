// `poll` for macOS, which waits in `select`. The system's own `poll` has these faults, by the source of its kernel:
//
// - A named FIFO has no event when its last writer closes.
// - Of two entries that read one descriptor, only the last is answered. Asking for POLLPRI counts as reading.
// - A pipe whose reader has gone is reported as POLLHUP, without POLLOUT or POLLERR.
// - A pipe or a socket at its end is reported as having POLLPRI.
// - A device, such as a terminal, is reported as POLLNVAL.
import { codeOf } from "../../base/errors";
import { lazily } from "../../base/lazily";
import { F_GETFD } from "../constants";
import { koffi, libc } from "../native";
import { POLLERR, POLLHUP, POLLIN, POLLNVAL, POLLOUT, POLLPRI } from "../pollEvents";
import type { PollCalls, PollRequest } from "../System";
import { calls as system, waitInSystem } from "./poll";

/** The events that the three sets of `select` stand for. */
const SET_EVENTS = [POLLIN, POLLOUT, POLLPRI];

const fcntl = libc("int fcntl(int, int, ...)");
// The plain `select` refuses descriptors from 1024 on. koffi's prototypes cannot spell the name of this one.
const select = lazily(() =>
  koffi("select")
    .load("/usr/lib/libSystem.B.dylib")
    .func("select$DARWIN_EXTSN", "int", ["int", "void *", "void *", "void *", "void *"]),
);

export const calls: PollCalls = {
  poll(requests, milliseconds) {
    try {
      return withHangUps(requests, bySelect(requests, milliseconds));
    } catch (error) {
      const isClosed = requests.map(({ fd }) => codeOf(error) === "EBADF" && fcntl(fd, F_GETFD, "long", 0) === -1);
      if (!isClosed.includes(true)) throw error;
      const open = requests.filter((_, index) => !isClosed[index]);
      const answers = calls.poll(open, 0);
      return isClosed.map((closed) => (closed ? POLLNVAL : answers.shift()!));
    }
  },
};

function bySelect(requests: readonly PollRequest[], milliseconds: number): number[] {
  const count = requests.reduce((most, { fd }) => Math.max(most, fd + 1), 0);
  const sets = SET_EVENTS.map((event) => ({ event, bits: new Int32Array(2 * Math.floor(count / 64) + 2) }));
  waitInSystem(milliseconds, (left) => {
    for (const { event, bits } of sets) {
      for (const { fd, events } of requests) if (events & event) bits[fd >> 5] |= 1 << (fd % 32);
    }
    const timeval = BigInt64Array.of(BigInt(Math.floor(left / 1000)), BigInt((left % 1000) * 1000));
    return select()(count, ...sets.map(({ bits }) => bits), timeval) as number;
  });
  return requests.map(({ fd, events }) => {
    const ready = sets.filter(({ bits }) => bits[fd >> 5] & (1 << (fd % 32)));
    return events & ready.reduce((all, { event }) => all | event, 0);
  });
}

/** Adds POLLHUP and POLLERR, which `select` cannot tell, to the answers that are not 0. */
function withHangUps(requests: readonly PollRequest[], answers: number[]): number[] {
  const ready = new Map<number, number>();
  requests.forEach(({ fd }, index) => {
    if (answers[index] !== 0) ready.set(fd, (ready.get(fd) ?? 0) | answers[index]);
  });
  if (ready.size === 0) return answers;
  const distinct = [...ready].map(([fd, events]) => ({ fd, events }));
  const extras = new Map(system.poll(distinct, 0).map((events, index) => [distinct[index].fd, events]));
  return answers.map((events, index) => events && events | (extras.get(requests[index].fd)! & (POLLHUP | POLLERR)));
}
