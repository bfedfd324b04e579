// Perl's built-ins that run commands.
import { Glob } from "../handle/Glob";
import { finishAll, flushAll } from "../handle/lifetime";
import { allRecords } from "../handle/reading";
import { setChildStatus, waitFor } from "../open/childStatus";
import { bytesOfCommand, checkCall, type Command, nameOfCommand, startWithPipes } from "../open/commands";
import { parseMode } from "../open/modes";
import { openStream } from "../open/openStream";
import { checkInteger } from "../base/arguments";
import { ChildProcess, replaceProgram } from "../process/child";
import { failWith } from "../base/errno";
import { IOError, Refusal } from "../base/errors";
import { isMainThread } from "../sys/native";
import { processCalls } from "../sys/platform";
import { emitWarning } from "../base/warnings";

/**
 * Flushes all output, runs a command and waits for it. Returns its status, which is also {@link childStatus}, or -1 with
 * {@link errno} set if it could not start. Meanwhile Ctrl-C ends the command and not the program. Perl: `system`.
 *
 * @example
 * ```ts
 * import { die, system } from "perlio";
 *
 * if (system(["mkdir", "-p", "out/new files"]) !== 0) die("mkdir failed\n");
 * console.log(system("exit 3") >> 8); // 3
 * ```
 * @group Commands
 */
export function system(command: Command): number;
export function system(command: Command, ...more: unknown[]): number {
  let restore: (() => void) | undefined;
  try {
    checkCall("system", command, more);
    flushAll();
    if (isMainThread()) restore = processCalls().ignoreInterrupts();
    return waitFor(startWithPipes(command, [], nameOfCommand(command)).child);
  } catch (error) {
    return failed(error, -1);
  } finally {
    restore?.();
  }
}

/**
 * Flushes all output, runs a command and returns all that it prints, through the layers of {@link useOpen}. Sets
 * {@link childStatus}. Returns `undefined` with {@link errno} set if it could not start. Perl: `qx`, or backticks.
 *
 * @example
 * ```ts
 * import { chomp, qx } from "perlio";
 *
 * console.log(chomp(qx("echo tea | tr a-z A-Z") ?? "")); // TEA
 * ```
 * @group Commands
 */
export function qx(command: Command): string | undefined;
export function qx(command: Command, ...more: unknown[]): string | undefined {
  const glob = new Glob(true);
  try {
    checkCall("qx", command, more);
    flushAll();
    glob.attach(openStream({ target: command, mode: parseMode("-|") }));
  } catch (error) {
    return failed(error, undefined);
  }
  try {
    return allRecords(glob, undefined, true).join("");
  } catch (error) {
    return failWith(error, undefined, false);
  } finally {
    closeQuietly(glob);
  }
}

/** How the command ended is in `childStatus`, and a failed read has been dealt with. */
function closeQuietly(glob: Glob): void {
  try {
    glob.close();
  } catch (error) {
    if (!(error instanceof IOError)) throw error;
  }
}

/**
 * Flushes all output and runs a command in place of the program, with the same process number; on Windows the program
 * waits for it and ends with its status. No `exit` listener runs. Returns only if the command could not start, with
 * {@link errno} set; in a worker that is always so. Perl: `exec`.
 *
 * @example
 * ```ts
 * import { die, errno, exec } from "perlio";
 *
 * exec(["echo", "goodbye"]) || die(`echo: ${errno}\n`); // goodbye
 * ```
 * @group Commands
 */
export function exec(command: Command): false;
export function exec(command: Command, ...more: unknown[]): false {
  try {
    checkCall("exec", command, more);
    // What the other threads have buffered would be lost.
    if (!isMainThread()) throw new IOError("ENOTSUP", "exec");
    finishAll("before exec");
    return replaceProgram(bytesOfCommand(command));
  } catch (error) {
    return unstarted(error, false);
  }
}

/**
 * Waits for a command that this library started, or with -1 for any of them, and sets {@link childStatus}. Returns its
 * process number; 0 if `flags` has {@link WNOHANG} and it is still running; or -1 if there is none. Perl: `waitpid`.
 *
 * @example
 * ```ts
 * import { childStatus, waitpid } from "perlio";
 * import { open2 } from "perlio/IPC/Open3";
 *
 * waitpid(open2("exit 3").pid);
 * console.log(childStatus() >> 8); // 3
 * ```
 * @group Commands
 */
export function waitpid(pid: number, flags: number = 0): number {
  checkInteger("pid", pid);
  checkInteger("flags", flags, 0);
  try {
    const changed = ChildProcess.waitpid(pid, flags);
    setChildStatus(changed?.status ?? -1);
    return changed?.pid ?? 0;
  } catch (error) {
    return failed(error, -1);
  }
}

function failed<Failed>(error: unknown, result: Failed): Failed {
  unstarted(error, result);
  setChildStatus(-1);
  return result;
}

function unstarted<Failed>(error: unknown, result: Failed): Failed {
  if (error instanceof Refusal) emitWarning(`${error.message}\n`);
  return failWith(error, result, false);
}
