// The one wrapper for a system call that may fail.
import { isFromHandler } from "../base/errno";
import { codeOf, IOError } from "../base/errors";

/** Runs `action`, again after EINTR. A system error is thrown as an IOError about the file `name`. */
export function callSystem<Result>(syscall: string, name: string, action: () => Result): Result {
  for (;;) {
    try {
      return action();
    } catch (error) {
      throwUnlessInterrupted(error, syscall, name);
    }
  }
}

/** The `catch` of `callSystem`, for a caller with a loop of its own. If it returns, make the call again. */
export function throwUnlessInterrupted(error: unknown, syscall: string, name: string): void {
  const code = codeOf(error);
  if (code === undefined || isFromHandler(error)) throw error;
  // A failed close has still freed the descriptor, whose number may already belong to another file.
  if (code === "EINTR" && syscall !== "close") return;
  // The error for a missing addon has advice and a cause, which are kept.
  const details = error instanceof IOError &&
    error.cause !== undefined && { reason: error.message, cause: error.cause };
  throw new IOError(code, syscall, { path: name, ...details });
}
