import type { Context } from "../PerlIO/Context";
import type { Child } from "../process/child";
import { setErrno } from "../base/errno";
import { IOError } from "../base/errors";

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

export function waitFor(child: Child): number {
  last = -1;
  last = child.wait();
  return last;
}

/** A command's own failure. No system call failed, so errno is left at 0, as in Perl. */
export class CommandFailed extends IOError {}

/** Throws for a status other than 0, unless the command only ended because the program had read enough of it. */
export function commandFailed(status: number, { path, access }: Context): false {
  if (access.read && (status === SIGPIPE || status === (128 + SIGPIPE) << 8)) {
    setErrno(undefined);
    return false;
  }
  const reason =
    status & 127 ? `was killed by signal ${status & 127}` : `exited with status ${Math.floor(status / 256)}`;
  throw new CommandFailed("ECHILD", "waitpid", { path, reason: `the command ${reason}` });
}
