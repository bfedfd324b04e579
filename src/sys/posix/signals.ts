// What the system does when a signal arrives, and the timer behind `alarm`.
import { libc } from "../native";

export const SIGNAL_CONSTANTS = { SIG_DFL: 0, SIG_IGN: 1, ITIMER_REAL: 0 };
/** Larger than any platform's `struct sigaction`, `sigset_t`, spawn attributes and spawn file actions. */
export const OPAQUE_SIZE = 1024;

const { SIG_DFL, SIG_IGN, ITIMER_REAL } = SIGNAL_CONSTANTS;
/** `RTLD_DEFAULT`: search the whole process. */
const EVERY_LIBRARY = process.platform === "linux" ? 0 : -2;

const c = {
  sigaction: libc("int sigaction(int, void *, void *)"),
  signal: libc("intptr_t signal(int, intptr_t)"),
  siginterrupt: libc("int siginterrupt(int, int)"),
  setitimer: libc("int setitimer(int, void *, void *)"),
  dlsym: libc<number | bigint>("intptr_t dlsym(intptr_t, const char *)"),
};

/** Returns the function that puts back the present action of `signal`. */
export function saveAction(signal: number): () => void {
  const action = Buffer.alloc(OPAQUE_SIZE);
  c.sigaction(signal, null, action);
  return () => void c.sigaction(signal, action, null);
}

export function setAction(signal: number, action: "default" | "ignore"): void {
  c.signal(signal, action === "ignore" ? SIG_IGN : SIG_DFL);
}

/** Sets the action of each signal until the function that it returns is called. */
export function overrideActions(signals: readonly number[], action: "default" | "ignore"): () => void {
  const restorers = signals.map(saveAction);
  for (const signal of signals) setAction(signal, action);
  return () => restorers.forEach((restore) => restore());
}

/** Gives `signal` a handler that does nothing. Unlike an ignored signal, it can then interrupt a system call. */
export function catchWithoutEffect(signal: number): void {
  c.signal(signal, c.dlsym(EVERY_LIBRARY, "getpid"));
}

/** Whether `signal` ends a system call with EINTR. Otherwise the system restarts the call. */
export function setInterrupting(signal: number, interrupts: boolean): void {
  c.siginterrupt(signal, Number(interrupts));
}

/** Has SIGALRM sent to the process after `seconds`. 0 cancels. */
export function setAlarmTimer(seconds: number): void {
  c.setitimer(ITIMER_REAL, timerValue(0, seconds, 1e6), null);
}

/** A `struct itimerval` or `struct itimerspec`: four longs, which are the interval and the first expiry, in two parts each. */
export function timerValue(interval: number, first: number, partsOfSecond: number): ArrayBufferView {
  const fields = [interval, first].flatMap((seconds) => {
    // Rounding down could give 0, which cancels the timer.
    const parts = Math.ceil((seconds % 1) * partsOfSecond);
    return [Math.floor(seconds) + Math.floor(parts / partsOfSecond), parts % partsOfSecond];
  });
  return process.arch === "arm" || process.arch === "ia32"
    ? Int32Array.from(fields)
    : BigInt64Array.from(fields, BigInt);
}
