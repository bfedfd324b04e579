// The one place where the synchronous half waits. A signal that has a handler interrupts every function here, even if
// it arrived before the wait began. `interruptions.ts` says what happens then.
//
// A deadline is a time on the clock of `performance.now()`, or `Infinity`.
import { codeOf } from "../base/errors";
import { activeWatcher, yieldToSignals } from "./interruptions";
import { nap } from "./nap";
import { platform, pollCalls } from "./platform";
import { POLLIN } from "./pollEvents";
import type { PollRequest } from "./System";

const LONGEST_PAUSE_MILLISECONDS = 10;

/** Waits until a descriptor is ready or the deadline has passed. Returns the events of each, as `poll` gives them. */
export function wait(requests: readonly PollRequest[], deadline: number): number[] {
  for (let block = false; ; block = true) {
    // The first look does not block, so that a ready descriptor wins over a signal that is already pending.
    const answers = look(requests, block || !activeWatcher() ? deadline : 0);
    if (answers.some((events) => events !== 0) || performance.now() >= deadline) return answers;
    yieldToSignals();
  }
}

/** Waits for `events` on one descriptor. Returns the events that it has, or 0 if the deadline has passed. */
export function waitFor(fd: number, events: number, deadline = Infinity): number {
  return wait([{ fd, events }], deadline)[0];
}

/** Sleeps. The time may be `Infinity`. */
export function pause(milliseconds: number): void {
  wait([], performance.now() + milliseconds);
}

/** For something that has no event: calls `attempt` until it has a result, with short pauses. Any signal ends a pause. */
export function retry<Result>(attempt: () => Result | undefined): Result {
  for (let milliseconds = 1; ; milliseconds = Math.min(2 * milliseconds, LONGEST_PAUSE_MILLISECONDS)) {
    // Signals are collected before the attempt, so that a result wins over the signal that announced it.
    const hasSignal = activeWatcher()?.hasPending();
    const result = attempt();
    if (result !== undefined) return result;
    if (hasSignal || milliseconds === 1) yieldToSignals();
    look([], performance.now() + milliseconds);
  }
}

/** Waits after EAGAIN on a descriptor that is meant to block. Without `poll` it only pauses, and the caller tries again. */
export function waitAfterEagain(fd: number, events: number): void {
  // Windows may say that a pipe is writable when it is full.
  if (!platform.hasPipeEvents) return pause(1);
  try {
    waitFor(fd, events);
  } catch (error) {
    if (codeOf(error) !== "ENOSYS") throw error;
    pause(LONGEST_PAUSE_MILLISECONDS / 2);
  }
}

/** One `poll`, which also ends when a signal arrives. */
function look(requests: readonly PollRequest[], deadline: number): number[] {
  const watcher = activeWatcher();
  const milliseconds = Math.max(0, Math.min(deadline - performance.now(), watcher?.longestWait() ?? Infinity));
  if (watcher?.fd !== undefined && milliseconds > 0) {
    return pollCalls()
      .poll([...requests, { fd: watcher.fd, events: POLLIN }], milliseconds)
      .slice(0, -1);
  }
  if (requests.length > 0) return pollCalls().poll(requests, milliseconds);
  if (milliseconds > 0) nap(milliseconds);
  return [];
}
