import type { Context } from "../PerlIO/Context";
import type { Child } from "../process/child";
import { isFromHandler, setErrno } from "../base/errno";
import { IOError } from "../base/errors";
import { runHandlersIfSafe } from "../sys/interruptions";

const SIGPIPE = 13;

let last = 0;

/**
 * The status of the last command: that of {@link system}, {@link qx}, {@link waitpid} or a closed handle.
 * Perl: `$?`. The exit code is `status >> 8`, and the signal
 * that ended it `status & 127`. It is -1 if the command could not be started.
 *
 * @example
 * ```ts
 * import { IO, childStatus } from "perlio";
 *
 * IO.File.new("exit 3", "-|")?.close();
 * console.log(childStatus() >> 8); // 3
 * ```
 * @group Commands
 */
export function childStatus(): number {
  return last;
}

export function setChildStatus(status: number): void {
  last = status;
}

/** Waits for a command, and sets `childStatus`. If a signal handler throws, the command is left to `waitpid`. */
export function waitFor(child: Child): number {
  last = -1;
  try {
    return recordStatus(child.wait());
  } catch (error) {
    if (isFromHandler(error) && !child.hasEnded) child.leaveToWaitpid();
    throw error;
  }
}

/** Sets `childStatus` for a command that has just ended. Its CHLD handler runs first, since that may change the value. */
export function recordStatus(status: number): number {
  try {
    runHandlersIfSafe();
  } finally {
    last = status;
  }
  return status;
}

/** If `status` is a failure, records it in `error`, which may be the EPIPE that the command's end has caused. */
export function noteEnding(error: unknown, status: number, stderr?: string): unknown {
  if (status === 0 || !(error instanceof IOError)) return error;
  const { signalName } = require("../process/signals/names") as typeof import("../process/signals/names");
  const signal = status & 127;
  const ending = signal
    ? { exitCode: undefined, signal: `SIG${signalName(signal) ?? signal}` }
    : { exitCode: Math.floor(status / 256), signal: undefined };
  return Object.assign(error, ending, stderr !== undefined && { stderr });
}

/** A command's own failure. No system call failed, so errno is left at 0, as in Perl. */
export class CommandFailed extends IOError {}

/** Throws for a status other than 0, unless the command only ended because the program had read enough of it. */
export function commandFailed(status: number, { path, access }: Context, stderr?: string): false {
  if (access.read && (status === SIGPIPE || status === (128 + SIGPIPE) << 8)) {
    setErrno(undefined);
    return false;
  }
  const reason =
    status & 127 ? `was killed by signal ${status & 127}` : `exited with status ${Math.floor(status / 256)}`;
  throw noteEnding(new CommandFailed("ECHILD", "waitpid", { path, reason: `the command ${reason}` }), status, stderr);
}
