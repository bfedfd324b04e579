// Windows has no call that waits for a pipe to be ready, so each descriptor is asked in turn, with naps in between.
import { nap } from "../nap";
import { POLLIN, POLLNVAL, POLLOUT } from "../pollEvents";
import type { PollCalls, PollRequest } from "../System";
import { hasTypedLine } from "./console";
import { kindOf } from "./kinds";
import { inputEvents, outputEvents } from "./pipes";
import { findHandle } from "./win32";

/** The shortest nap may take 16 ms, which is long for a command that answers at once. */
const EAGER_MILLISECONDS = 1;
const LONGEST_NAP_MILLISECONDS = 10;

export const calls: PollCalls = {
  poll(requests, milliseconds) {
    for (const start = performance.now(); ;) {
      const answers = requests.map(eventsOf);
      const spent = performance.now() - start;
      if (spent >= milliseconds || answers.some((events) => events !== 0)) return answers;
      if (spent > EAGER_MILLISECONDS) nap(Math.min(spent, milliseconds - spent, LONGEST_NAP_MILLISECONDS));
    }
  },
};

function eventsOf({ fd, events }: PollRequest): number {
  const handle = findHandle(fd);
  if (handle === undefined) return POLLNVAL;
  if (kindOf(fd) === "pipe") {
    return (events & POLLIN && inputEvents(handle)) | (events & POLLOUT && outputEvents(handle));
  }
  const mustWait = events & POLLIN && kindOf(fd) === "console" && !hasTypedLine(handle);
  return events & (mustWait ? POLLOUT : POLLIN | POLLOUT);
}
