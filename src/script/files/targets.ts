// The arguments of the file functions: names, handles and directory handles.
import { Dir, pathOf } from "../../IO/Dir";
import { globOf, Handle } from "../../IO/Handle";
import { flattened, wrongType } from "../../base/arguments";
import { failWith, setErrno } from "../../base/errno";
import { IOError } from "../../base/errors";
import { attempt } from "../../files/attempt";
import { lstatIfExists, type NameOrOpen, statIfExists, type Stats } from "../../files/calls";
import { isPath, rawName } from "../../sys/paths";
import { runHandlersIfSafe } from "../../sys/interruptions";

/** Returns a name or a descriptor. Throws EBADF for a handle that is closed or has no descriptor. */
export function fileOf(target: unknown, syscall: string): NameOrOpen {
  if (target instanceof Handle) return globOf(target).open(syscall).descriptorFor(syscall);
  return target instanceof Dir ? pathOf(target, syscall) : rawName(target);
}

/** Calls `stat`, or `lstat` if `followsLinks` is false. On failure it sets errno and returns `undefined`. */
export function statsOf(target: unknown, followsLinks: boolean): Stats | undefined {
  runHandlersIfSafe();
  try {
    const file = fileOf(target, "fstat");
    const stats = followsLinks || typeof file !== "string" ? statIfExists(file) : lstatIfExists(file);
    if (!stats) setErrno("ENOENT");
    return stats;
  } catch (error) {
    return failWith(error, undefined, false);
  }
}

/** `attempt` for a system call on names. Stack traces are turned off, since they are most of the cost of a failure. */
export function attemptCall<Result, Failed>(failed: Failed, call: () => Result): Result | Failed {
  return attempt(failed, () => {
    const { stackTraceLimit } = Error;
    // Unlike an assignment, this does not throw under --frozen-intrinsics.
    Reflect.set(Error, "stackTraceLimit", 0);
    try {
      return call();
    } catch (error) {
      Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
      // Any other error reaches the program, so it needs a trace.
      if (error instanceof Error && !(error instanceof IOError)) Error.captureStackTrace(error);
      throw error;
    } finally {
      Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
    }
  });
}

/** `attemptCall` for a call with no result. */
export function callSucceeds(call: () => void): boolean {
  return attemptCall(false, call) !== false;
}

export const isPathOrHandle = (value: unknown): boolean =>
  isPath(value) || value instanceof Handle || value instanceof Dir;

/** Checks the type of every target, then runs `action` on each, and returns the number of successes. */
export function countSuccesses(
  targets: readonly unknown[],
  isTarget: (value: unknown) => boolean,
  action: (target: unknown) => void,
): number {
  const all = flattened(targets, Infinity);
  const wrong = all.findIndex((target) => !isTarget(target));
  if (wrong >= 0) throw wrongType("path", "a string, a URL or a Uint8Array", all[wrong]);
  return all.filter((target) => callSucceeds(() => action(target))).length;
}
