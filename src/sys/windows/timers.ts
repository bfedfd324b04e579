// Timers that act while this thread is busy or blocked. Each has a thread of the system call a function of kernel32.
import { check, closeHandle, duplicate, INVALID_HANDLE, KERNEL, kernel, wide } from "./win32";

const THIS_THREAD = -2;
const LONGEST_MILLISECONDS = 0xfffffffe;
const CANCEL_AGAIN_MILLISECONDS = 50;
/** What a shell reports for a process that SIGALRM has ended. */
const STATUS_OF_SIGALRM = 142;

const c = {
  findLibrary: kernel<number | bigint>("intptr_t __stdcall GetModuleHandleW(void *)"),
  findFunction: kernel<number | bigint>("intptr_t __stdcall GetProcAddress(intptr_t, const char *)"),
  create: kernel(
    "int __stdcall CreateTimerQueueTimer(void *, void *, intptr_t, intptr_t, uint32_t, uint32_t, uint32_t)",
  ),
  remove: kernel("int __stdcall DeleteTimerQueueTimer(void *, intptr_t, intptr_t)"),
};

/** Calls `name(argument)` after `milliseconds`, and then at each `interval` unless that is 0. Returns what cancels it. */
function callLater(name: string, argument: number, milliseconds: number, interval: number): () => void {
  const timer = new BigInt64Array(1);
  const address = c.findFunction(c.findLibrary(wide(KERNEL)), name);
  const delay = Math.min(Math.ceil(milliseconds), LONGEST_MILLISECONDS);
  check("alarm", c.create(timer, null, address, argument, delay, interval, 0));
  // With INVALID_HANDLE it waits for a call that is under way.
  return () => void c.remove(null, timer[0], INVALID_HANDLE);
}

let cancelAlarm: (() => void) | undefined;

/** Ends the process after `seconds`, as SIGALRM would. 0 cancels. */
export function setAlarmTimer(seconds: number): void {
  cancelAlarm?.();
  cancelAlarm = seconds > 0 ? callLater("ExitProcess", STATUS_OF_SIGALRM, seconds * 1000, 0) : undefined;
}

/** Runs `call`. If it is still blocked after `milliseconds`, it fails with ERROR_OPERATION_ABORTED. */
export function withTimeLimit<Result>(milliseconds: number, call: () => Result): Result {
  // On x86 the timer would pass one argument more than the function takes off the stack.
  if (milliseconds === Infinity || process.arch === "ia32") return call();
  const thread = duplicate(THIS_THREAD, false, "alarm");
  const cancel = callLater("CancelSynchronousIo", thread, milliseconds, CANCEL_AGAIN_MILLISECONDS);
  try {
    return call();
  } finally {
    cancel();
    closeHandle(thread);
  }
}
