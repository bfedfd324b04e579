// Windows has no call that waits for a pipe to be ready, so each descriptor is asked in turn, with naps in between.
import { nap } from "../nap";
import { POLLIN, POLLNVAL, POLLOUT } from "../pollEvents";
import type { PollCalls, PollRequest } from "../System";
import { hasTypedLine, isConsole } from "./console";
import { inputEvents, outputEvents } from "./pipes";
import { findHandle, kernel } from "./win32";

const FILE_TYPE_PIPE = 3;
/** The shortest nap may take 16 ms, which is long for a command that answers at once. */
const EAGER_MILLISECONDS = 1;
const LONGEST_NAP_MILLISECONDS = 10;

const typeOf = kernel("uint32_t __stdcall GetFileType(intptr_t)");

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
  if (typeOf(handle) === FILE_TYPE_PIPE) {
    return (events & POLLIN && inputEvents(handle)) | (events & POLLOUT && outputEvents(handle));
  }
  const mustWait = events & POLLIN && isConsole(fd) && !hasTypedLine(handle);
  return events & (mustWait ? POLLOUT : POLLIN | POLLOUT);
}
