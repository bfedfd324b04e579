// Chooses between `posix/` and `windows/`. Each part is loaded when it is first needed.
import fs from "node:fs";
import { lazily } from "../base/lazily";
import { isMacOS, isWindows } from "./native";
import { isDeno } from "../base/runtime";
import type { DescriptorCalls, FileCalls, PollCalls, ProcessCalls } from "./System";

export const fileCalls = lazily((): FileCalls =>
  isWindows ? (require("./windows/files") as typeof import("./windows/files")).calls : fs,
);

export const descriptorCalls = lazily((): DescriptorCalls =>
  isWindows
    ? (require("./windows/descriptors") as typeof import("./windows/descriptors")).calls
    : (require("./posix/descriptors") as typeof import("./posix/descriptors")).calls,
);

export const pollCalls = lazily((): PollCalls => {
  if (isWindows) return (require("./windows/poll") as typeof import("./windows/poll")).calls;
  if (isMacOS) return (require("./posix/darwinPoll") as typeof import("./posix/darwinPoll")).calls;
  return (require("./posix/poll") as typeof import("./posix/poll")).calls;
});

export const processCalls = lazily((): ProcessCalls =>
  isWindows
    ? (require("./windows/processes") as typeof import("./windows/processes")).calls
    : (require("./posix/processes") as typeof import("./posix/processes")).calls,
);

/** Has SIGALRM sent to the process after `seconds`, or on Windows has it ended then. 0 cancels. */
export function setAlarmTimer(seconds: number): void {
  if (isWindows) (require("./windows/timers") as typeof import("./windows/timers")).setAlarmTimer(seconds);
  else (require("./posix/signals") as typeof import("./posix/signals")).setAlarmTimer(seconds);
}

/** One `write`, whose count may be short. */
export function writeOnce(fd: number, bytes: Uint8Array, offset: number, length: number): number {
  if (isDeno) return (require("./posix/deno") as typeof import("./posix/deno")).writeOnce(fd, bytes, offset, length);
  return fileCalls().writeSync(fd, bytes, offset, length);
}

/** What the other rooms may need to know of the system. */
export const platform = {
  /** Whether lines of text end in CRLF. */
  usesCrlf: isWindows,
  /** Whether Node's descriptors mean anything to the C library that can be called. */
  hasStdio: !isWindows,
  /** Whether pipes have `O_NONBLOCK`, which Node sets unasked, and events that tell of input and of room. */
  hasPipeEvents: !isWindows,
  /** Whether the event loop learns that the other end of a named FIFO has been closed. With kqueue it does not. */
  hasFifoEndEvent: !isMacOS,
  /** Whether another file can be put on the numbers 0, 1 and 2. On Windows, Node neither closes nor replaces them. */
  movesStandardFiles: !isWindows,
  /** Whether `SO_REUSEADDR` lets a second server take a port that is in use. A restart does not need the option there. */
  reuseSharesPorts: isWindows,
  nullDevice: isWindows ? "\\\\.\\nul" : "/dev/null",
} as const;
