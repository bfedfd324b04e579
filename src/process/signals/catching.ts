// Takes a signal over from the system, and gives it back.
//
// A signal is caught with a `process.on` listener, even if it is to be ignored. That keeps libuv's handler in place for
// other listeners, and wakes the event loop. It also tells other code that the signal is handled.
import { IOError } from "../../base/errors";
import { lazily } from "../../base/lazily";
import { isBun } from "../../base/runtime";
import { hasKoffi, isMainThread, isWindows } from "../../sys/native";
import { hasSignalLoop } from "../../sys/SignalLoop";
import { signalNumber } from "./names";
import type { SignalHandler } from "./settings";

/** No process can catch the first two. The others report faults, after which JavaScript cannot safely run. */
const UNCATCHABLE = ["KILL", "STOP", "SEGV", "BUS", "FPE", "ILL"];
/** A terminal sends these again and again unless they are really ignored. */
const FROM_BACKGROUND_IO = ["TTIN", "TTOU"];
/** Node ignores these, so that a write fails instead. */
const IGNORED_BY_NODE = ["PIPE", "XFSZ"];

const posix = lazily(() => require("../../sys/posix/signals") as typeof import("../../sys/posix/signals"));

export function isCatchable(name: string): boolean {
  return !UNCATCHABLE.includes(name) && signalNumber(name) !== undefined;
}

/** Throws ENOSYS in a worker. `what` is what the program tried to use. */
export function requireMainThread(what: string, syscall: string): void {
  if (isMainThread()) return;
  const advice = "use it in the main thread, and send the worker a message";
  const reason = `${what} cannot be used in a worker, because signals go to the whole process: ${advice} (ENOSYS)`;
  throw new IOError("ENOSYS", syscall, { reason });
}

/** Throws ENOSYS if `handler` could never take effect here. */
export function checkSupported(name: string, handler: SignalHandler): void {
  if (handler === undefined) return;
  requireMainThread(`SIG.${name}`, "sigaction");
  if (typeof handler !== "function" || UNCATCHABLE.includes(name)) return;
  const refuse = (why: string): never => {
    throw new IOError("ENOSYS", "sigaction", { reason: `SIG.${name} cannot have a handler: ${why} (ENOSYS)` });
  };
  if (signalNumber(name) === undefined) refuse("Windows has no such signal");
  if (!hasSignalLoop && name !== "ALRM") {
    refuse(`on ${isBun ? "Bun" : "Deno"} only ALRM can interrupt a call; use process.on and perlio/promises`);
  }
}

/** Keeps the system's own action from `name`, and calls `listener` from the event loop. Returns what undoes that. */
export function catchSignal(name: string, listener: () => void): () => void {
  const event = `SIG${name}`;
  const number = signalNumber(name)!;
  const hasActions = !isWindows && hasKoffi();
  const isFirst = process.listenerCount(event) === 0;
  // After its last listener libuv sets the system's default, but Node may have had an action of its own.
  const restoreAction = hasActions && hasSignalLoop && isFirst ? posix().saveAction(number) : undefined;
  process.on(event, listener);
  return () => {
    process.off(event, listener);
    if (process.listenerCount(event) > 0) return;
    if (restoreAction) restoreAction();
    else if (hasActions && IGNORED_BY_NODE.includes(name)) posix().setAction(number, "ignore");
  };
}

/** Has the system ignore `name`, if catching it is not enough. Returns what undoes that. */
export function ignoreIfRepeated(name: string): () => void {
  const isNeeded = FROM_BACKGROUND_IO.includes(name) && hasKoffi();
  return isNeeded ? posix().overrideActions([signalNumber(name)!], "ignore") : () => {};
}

/** Node starts its debugger on USR1. A program that asks for the default wants to be ended by it, as in Perl. */
export function useSystemDefault(name: string): void {
  if (name !== "USR1" || isWindows || !hasSignalLoop || !hasKoffi() || process.listenerCount("SIGUSR1") > 0) return;
  posix().setAction(signalNumber(name)!, "default");
}
