// Perl's built-ins for signals and time.
import { checkInteger, checkSeconds, wrongType } from "../base/arguments";
import { failWith, setErrno } from "../base/errno";
import { IOError } from "../base/errors";
import { isCatchable, requireMainThread } from "../process/signals/catching";
import { dispatcher } from "../process/signals/Dispatcher";
import { canonicalName, signalName, signalNumber } from "../process/signals/names";
import { signalSettings } from "../process/signals/settings";
import { callSystem } from "../sys/call";
import { runHandlers, untilInterrupted } from "../sys/interruptions";
import { isWindows } from "../sys/native";
import { processCalls } from "../sys/platform";
import { hasSignalLoop } from "../sys/SignalLoop";
import { pause } from "../sys/wait";

/**
 * Has the signal `ALRM` sent to the program after `seconds`, in place of any earlier alarm. Fractions are allowed, and 0
 * cancels. Without a handler in {@link SIG}, the signal ends the program. Perl: `alarm`, `Time::HiRes::alarm`.
 *
 * @returns The seconds that were left of the earlier alarm, rounded.
 * @throws IOError with the code `ENOSYS` in a worker.
 * @example
 * ```ts
 * import { alarm, die, local, sleep } from "perlio";
 *
 * try {
 *   using _ = local({ SIG: { ALRM: () => die("timeout") } });
 *   alarm(0.05);
 *   sleep(60);
 * } catch (error) {
 *   console.log((error as Error).message); // timeout
 * } finally {
 *   alarm(0);
 * }
 * ```
 * @group Signals
 */
export function alarm(seconds: number): number {
  if (checkDuration(seconds) > 0) requireMainThread("alarm", "alarm");
  const timer = dispatcher().alarm;
  let left: number;
  try {
    runHandlers();
  } finally {
    // This comes after the handlers, which may have set the alarm again.
    left = timer.secondsLeft;
    timer.set(0);
  }
  timer.set(seconds);
  return Math.round(left);
}

/**
 * Waits for `seconds`, or without an argument for ever. Fractions are allowed. A signal that has a handler in {@link SIG}
 * ends the wait early. The event loop does not run meanwhile. Perl: `sleep`, `Time::HiRes::sleep`.
 *
 * @returns The seconds that it slept, rounded.
 * @example
 * ```ts
 * import { sleep } from "perlio";
 *
 * sleep(0.05);
 * ```
 * @group Signals
 */
export function sleep(seconds: number = Infinity): number {
  checkDuration(seconds);
  const start = performance.now();
  const wasWoken = !untilInterrupted(() => pause(seconds * 1000));
  const slept = Math.round((performance.now() - start) / 1000);
  runHandlers();
  if (wasWoken) setErrno("EINTR");
  return slept;
}

/**
 * Sends a signal to processes. Perl: `kill`.
 *
 * @param signal A name, with or without `SIG`, or a number. 0 sends nothing, and only tests whether it could be sent.
 * With a minus in front, as in `"-TERM"`, each of `pids` is a process group.
 * @param pids A negative number is a process group.
 * @returns How many of `pids` were signalled. For the others it sets {@link errno}.
 * @example
 * ```ts
 * import { childStatus, die, kill, spawn, waitpid } from "perlio";
 *
 * const pid = spawn(["sleep", 60]) ?? die("cannot start sleep\n");
 * kill("TERM", pid);
 * waitpid(pid);
 * console.log(childStatus() & 127); // 15
 * ```
 * @group Signals
 */
export function kill(signal: string | number, ...pids: number[]): number {
  const { number, toGroups } = parseSignal(signal);
  for (const pid of pids) checkInteger("pid", pid);
  const count = pids.filter((pid) => send(number, toGroups ? -Math.abs(pid) : pid)).length;
  // As in Perl, a signal that the program sends to itself is handled before this returns.
  runHandlers();
  return count;
}

function checkDuration(seconds: number): number {
  if (checkSeconds("seconds", seconds) < 0) throw new RangeError(`seconds must be at least 0, not ${seconds}`);
  return seconds;
}

/** `number` is undefined for a signal that this system lacks. */
function parseSignal(signal: unknown): { number: number | undefined; toGroups: boolean } {
  if (typeof signal === "number") return { number: Math.abs(checkInteger("signal", signal)), toGroups: signal < 0 };
  const [, minus, word = ""] = (typeof signal === "string" && /^(-?)(?:SIG)?(\w+)$/.exec(signal)) || [];
  const toGroups = minus === "-";
  if (/^\d{1,9}$|^ZERO$/.test(word)) return { number: Number(word) || 0, toGroups };
  const name = canonicalName(word);
  if (name === undefined) throw wrongType("signal", "the name or the number of a signal", signal);
  return { number: signalNumber(name), toGroups };
}

function send(signal: number | undefined, pid: number): boolean {
  try {
    callSystem("kill", `process ${pid}`, () => {
      if (signal === undefined) throw new IOError("ENOSYS", "kill");
      // The system takes 32 bits, and a larger number must not wrap around to another process.
      if (pid !== (pid | 0)) throw new IOError("ESRCH", "kill");
      if (signal !== (signal | 0)) throw new IOError("EINVAL", "kill");
      if (!raiseWithinProcess(signal, pid)) processCalls().kill(pid, signal);
    });
    return true;
  } catch (error) {
    return failWith(error, false, false);
  }
}

/** Where the system cannot bring the program's own signal to its handler in time, this does. Returns whether it did. */
function raiseWithinProcess(signal: number, pid: number): boolean {
  const name = signalName(signal);
  if (pid !== process.pid || name === undefined || (hasSignalLoop && !isWindows) || !isCatchable(name)) return false;
  const handler = signalSettings.handlers.get(name);
  if (typeof handler !== "function" && !(isWindows && handler === "IGNORE")) return false;
  dispatcher().raise(name);
  return true;
}
