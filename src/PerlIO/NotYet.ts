import { codeOf, Overdue } from "../base/errors";
import { isInterruption } from "../sys/interruptions";

/**
 * Thrown through the layers when a call that the asynchronous driver makes cannot go on yet, because the system has not
 * answered or because the event loop must run. The driver waits, and then makes the same call again.
 *
 * It is not a failure, and so it is no `IOError` and has no code. Only the driver may stop it. Other code that catches it
 * saves its progress and throws it on.
 */
export class NotYet extends Error {
  private constructor() {
    super("this call has to be made again by the asynchronous driver");
  }

  private static instance: NotYet | undefined;

  /** The one instance. It is thrown so often that collecting a stack trace each time would be slow. */
  static get signal(): NotYet {
    NotYet.instance ??= new NotYet();
    return NotYet.instance;
  }
}

/**
 * Whether `error` only says "try again later": `NotYet` under the driver, `EAGAIN` on a non-blocking handle, or a signal.
 * A layer must pass such an error on, and must not take it for a failure of the file.
 */
export function meansLater(error: unknown): boolean {
  return error instanceof NotYet || isInterruption(error) || codeOf(error) === "EAGAIN";
}

/** Whether `error` is the EAGAIN of a non-blocking handle. The call then succeeds with the part that it has done. */
export function wouldHaveWaited(error: unknown): boolean {
  return codeOf(error) === "EAGAIN" && !(error instanceof Overdue);
}
