import { wrongType } from "./arguments";
import { codeOf, errorCode, errorMessage, errorNumber, IOError } from "./errors";

let current: string | undefined;

/**
 * The type of {@link errno}.
 *
 * @group Types
 */
export interface Errno {
  /** The error's name, such as `"ENOENT"`, or `undefined` if there is none. */
  readonly code: string | undefined;
  /** Whether the error is the one named. Perl: `$!{ENOENT}`. */
  is(code: string): boolean;
  /**
   * Sets the error from a name, a positive number, or a caught error of `node:fs` or of this library, so that a call
   * outside the library can fail as it does in Perl. Anything else throws a `TypeError`. Perl: `$! = ENOENT`.
   */
  set(error: unknown): void;
  /** Forgets the error. Perl: `$! = 0`. */
  clear(): void;
  /** The system's message, or `""`. */
  toString(): string;
  /** The positive number, or 0. */
  valueOf(): number;
}

const live: Errno & Record<symbol, unknown> = {
  get code() {
    return current;
  },
  // Some errors have two names, as EAGAIN and EWOULDBLOCK, which on Windows even have two numbers.
  is: (code) =>
    (code === "EWOULDBLOCK" ? "EAGAIN" : code) === current ||
    code === current ||
    (+live !== 0 && errorNumber(code) === +live),
  set: (error) => setErrno(error === 0 ? undefined : nameOf(error)),
  clear: () => setErrno(undefined),
  toString: () => (current === undefined ? "" : errorMessage(current)),
  valueOf: () => (current === undefined ? 0 : errorNumber(current)),
  [Symbol.toPrimitive]: (hint: string) => (hint === "number" ? live.valueOf() : live.toString()),
  [Symbol.for("nodejs.util.inspect.custom")]: () => live.toString(),
};

/**
 * Why the last call failed. Perl: `$!`. It is one live object: `+errno` is the number, and as text it is the system's
 * message. A call that succeeds leaves it alone, and `if (errno)` is always true, so look at the call's result first.
 *
 * @example
 * ```ts
 * import { IO, errno } from "perlio";
 *
 * const config = IO.File.new("missing.conf", "<");
 * if (!config && errno.is("ENOENT")) console.log(`no configuration: ${errno}`);
 * ```
 * @group Errors and warnings
 */
export const errno: Errno = live;

function nameOf(error: unknown): string {
  const code = typeof error === "number" ? errorCode(error) : typeof error === "string" ? error : codeOf(error);
  if (code !== undefined && errorNumber(code) > 0) return code;
  throw Object.assign(wrongType("error", "a system error, or its name or number", error), { cause: error });
}

export function setErrno(code: string | undefined): void {
  current = code;
}

let lastFromHandler: unknown = Symbol("nothing");

export function noteThrownByHandler(error: unknown): void {
  lastFromHandler = error;
}

/** Whether a signal handler threw `error`. It then leaves the interrupted call as it is, even if it is an IOError. */
export function isFromHandler(error: unknown): boolean {
  return error === lastFromHandler;
}

/** Sets errno from a caught IOError, and returns `failed`. Throws the error if `throws` is set, or it is no IOError. */
export function failWith<Failed>(error: unknown, failed: Failed, throws: boolean): Failed {
  if (!(error instanceof IOError) || isFromHandler(error)) throw error;
  current = error.code;
  if (throws) throw error;
  return failed;
}
