import { failWith } from "../base/errno";
import type { IOError } from "../base/errors";

/**
 * Prepares a caught IOError for `die`: sets errno, and starts its stack trace at the caller of `callee`, since the frames
 * that it has are all inside the library. Any other error is thrown again.
 */
export function asFatal(error: unknown, callee: object): IOError {
  const failure = failWith(error, error as IOError, false);
  Error.captureStackTrace(failure, callee as () => unknown);
  return failure;
}
