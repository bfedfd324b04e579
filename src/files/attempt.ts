// Perl's convention for the file functions: a failure is a return value and errno.
import { failWith } from "../base/errno";
import { runHandlersIfSafe } from "../sys/interruptions";

/** Returns the result of `action`. If that throws an IOError, sets errno and returns `failed`. */
export function attempt<Result, Failed>(failed: Failed, action: () => Result): Result | Failed {
  runHandlersIfSafe();
  try {
    return action();
  } catch (error) {
    return failWith(error, failed, false);
  }
}

/** `attempt` for an action with no result. */
export function succeeds(action: () => void): boolean {
  return attempt(false, () => {
    action();
    return true;
  });
}
