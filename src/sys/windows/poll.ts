// Windows has no call that waits for a pipe to be ready, so each descriptor is asked in turn, with naps in between.
// Sockets have `select`, which takes the place of the nap.
import { lazily } from "../../base/lazily";
import { nap } from "../nap";
import { POLLIN, POLLNVAL, POLLOUT } from "../pollEvents";
import type { PollCalls, PollRequest } from "../System";
import { hasTypedLine } from "./console";
import { kindOf } from "./kinds";
import { inputEvents, outputEvents } from "./pipes";
import { socketAt } from "./socketTable";
import { findHandle } from "./win32";

const winsock = lazily(() => require("./Winsock") as typeof import("./Winsock"));

/** The shortest nap may take 16 ms, which is long for a command that answers at once. */
const EAGER_MILLISECONDS = 1;
const LONGEST_NAP_MILLISECONDS = 10;

export const calls: PollCalls = {
  poll(requests, milliseconds) {
    const start = performance.now();
    const hasOnlySockets = requests.every(({ fd }) => socketAt(fd));
    for (let pause = 0; ;) {
      const ofSockets = waitForSockets(requests, pause);
      const answers = requests.map((request) => ofSockets.get(request) ?? eventsOf(request));
      const spent = performance.now() - start;
      if (spent >= milliseconds || answers.some((events) => events !== 0)) return answers;
      if (hasOnlySockets) pause = milliseconds - spent;
      else if (spent > EAGER_MILLISECONDS) pause = Math.min(spent, milliseconds - spent, LONGEST_NAP_MILLISECONDS);
    }
  },
};

/** Waits until the time is up or one of the sockets among `requests` is ready. Returns the events of those. */
function waitForSockets(requests: readonly PollRequest[], milliseconds: number): Map<PollRequest, number> {
  const own = requests.filter(({ fd }) => socketAt(fd));
  if (own.length === 0) {
    if (milliseconds > 0) nap(milliseconds);
    return new Map();
  }
  const sockets = own.map(({ fd, events }) => ({ socket: socketAt(fd)!, events }));
  const answers = winsock().pollSockets(sockets, milliseconds);
  return new Map(own.map((request, index) => [request, answers[index]]));
}

function eventsOf({ fd, events }: PollRequest): number {
  const handle = findHandle(fd);
  if (handle === undefined) return POLLNVAL;
  if (kindOf(fd) === "pipe") {
    return (events & POLLIN && inputEvents(handle)) | (events & POLLOUT && outputEvents(handle));
  }
  const mustWait = events & POLLIN && kindOf(fd) === "console" && !hasTypedLine(handle);
  return events & (mustWait ? POLLOUT : POLLIN | POLLOUT);
}
