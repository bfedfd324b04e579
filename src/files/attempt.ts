// Perl's convention for the file functions: a failure is a return value and errno.
import { failWith } from "../base/errno";

export function attempt<Result, Failed>(failed: Failed, action: () => Result): Result | Failed {
  try {
    return action();
  } catch (error) {
    return failWith(error, failed, false);
  }
}

export function succeeds(action: () => void): boolean {
  return attempt(false, () => (action(), true));
}
