// The system calls that wait for something which cannot be polled: a lock, and the other end of a FIFO.
//
// libuv installs its signal handlers with SA_RESTART, so that flag is cleared during such a call. A signal that arrives
// an instant before the call would still be missed, so on Linux a timer also interrupts the call at intervals.
import { IOError } from "../../base/errors";
import { lazily } from "../../base/lazily";
import { activeWatcher, yieldToSignals } from "../interruptions";
import { lastErrorCode, libc, POINTER_SIZE } from "../native";
import type { SystemPath } from "../paths";
import { forNodeFs, O_CLOEXEC, withRoom } from "./descriptors";
import { FIONREAD } from "./ioctls";
import { catchWithoutEffect, setInterrupting, timerValue } from "./signals";

/** Linux's values. The signal is the last real-time signal but one, which neither Node nor V8 uses. */
export const TICK = { signal: 63, CLOCK_MONOTONIC: 1, SIGEV_SIGNAL: 0 };
/** Linux's `struct sigevent`. */
const SIGEVENT = { size: 64, sigev_signo: POINTER_SIZE, sigev_notify: POINTER_SIZE + 4 };
const TICK_SECONDS = 0.1;

/** Only Linux has it. */
const F_GETPIPE_SZ = 1032;

const c = {
  ioctl: libc("int ioctl(int, unsigned long, ...)"),
  flock: libc("int flock(int, int)"),
  fcntl: libc("int fcntl(int, int, ...)"),
  open: libc("int open(const char *, int, ...)"),
  createTimer: libc("int timer_create(int, void *, void *)"),
  setTimer: libc("int timer_settime(intptr_t, int, void *, void *)"),
};

/** The timer's `timer_t`, or `false` if the system has none. */
const ticker = lazily((): bigint | false => {
  if (process.platform !== "linux" || POINTER_SIZE !== 8) return false;
  const event = new Int32Array(SIGEVENT.size / 4);
  event[SIGEVENT.sigev_signo / 4] = TICK.signal;
  event[SIGEVENT.sigev_notify / 4] = TICK.SIGEV_SIGNAL;
  const timer = new BigInt64Array(1);
  try {
    if (c.createTimer(TICK.CLOCK_MONOTONIC, event, timer) !== 0) return false;
  } catch {
    // Before glibc 2.34 the function is in librt, which may not be loaded.
    return false;
  }
  catchWithoutEffect(TICK.signal);
  setInterrupting(TICK.signal, true);
  return timer[0];
});

/** Whether these calls notice even a signal that arrives just before they begin. */
export function missesNoSignal(): boolean {
  return ticker() !== false;
}

/** On Linux: how many bytes the pipe holds, if it is empty now. Otherwise 0, since its free room cannot be known. */
export function capacityIfEmpty(fd: number): number {
  const unread = Int32Array.of(-1);
  c.ioctl(fd, FIONREAD, "void *", unread);
  return unread[0] === 0 ? Math.max(0, c.fcntl(fd, F_GETPIPE_SZ, "long", 0)) : 0;
}

export function flock(fd: number, operation: number): void {
  callInterruptibly("flock", () => c.flock(fd, operation));
}

export function lockRecords(fd: number, request: number, lock: Uint8Array): void {
  withRoom(lock, (copy) => callInterruptibly("fcntl", () => c.fcntl(fd, request, "void *", copy)));
}

export function open(path: SystemPath, flags: number, permissions: number): number {
  const name = Buffer.concat([Buffer.from(path), Buffer.alloc(1)]);
  const call = (): number => c.open(name, flags | O_CLOEXEC, "int", permissions);
  // The first attempt ignores earlier signals, so the open succeeds if the FIFO's other end is open already.
  // Otherwise the timer interrupts the attempt after `TICK_SECONDS`.
  const first = missesNoSignal() ? callOnce(call) : undefined;
  return forNodeFs(typeof first === "number" ? first : callInterruptibly("open", call));
}

function callInterruptibly(syscall: string, call: () => number): number {
  for (;;) {
    yieldToSignals();
    const result = callOnce(call);
    if (typeof result === "number") return result;
    if (result !== "EINTR") throw new IOError(result, syscall);
  }
}

/** Returns the result, or else the name of the error. */
function callOnce(call: () => number): number | string {
  const signals = activeWatcher()?.caught() ?? [];
  for (const signal of signals) setInterrupting(signal, true);
  setTick(TICK_SECONDS);
  try {
    const result = call();
    return result === -1 ? lastErrorCode() : result;
  } finally {
    setTick(0);
    for (const signal of signals) setInterrupting(signal, false);
  }
}

function setTick(seconds: number): void {
  const timer = ticker();
  if (timer !== false) c.setTimer(timer, 0, timerValue(seconds, seconds, 1e9), null);
}
