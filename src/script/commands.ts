// Perl's built-ins that run commands.
import { checkInteger } from "../base/arguments";
import { failWith, isFromHandler } from "../base/errno";
import { IOError, Refusal } from "../base/errors";
import { emitWarning } from "../base/warnings";
import { Glob } from "../handle/Glob";
import { finishAll } from "../handle/lifetime";
import { allRecords } from "../handle/reading";
import { type CommandOptions, prepareCommand } from "../IO/commandOptions";
import { recordStatus, setChildStatus, waitFor } from "../open/childStatus";
import { refusePipedOption } from "../open/commandOptions";
import { bytesOfCommand, type Command, startWithPipes } from "../open/commands";
import { parseMode } from "../open/modes";
import { openStream } from "../open/openStream";
import { type Child, ChildProcess, ignoringInterrupts, replaceProgram, type Start } from "../process/child";
import { signalSettings } from "../process/signals/settings";
import type { Descriptor } from "../sys/Descriptor";
import { restarting } from "../sys/interruptions";
import { isMainThread } from "../sys/native";

/**
 * Flushes all output, runs a command and waits for it. Returns its status, which is also {@link childStatus}, or -1 with
 * {@link errno} set if it could not start. Meanwhile Ctrl-C ends the command and not the program. If a signal
 * handler throws, the command goes on running, and {@link waitpid} can wait for it. Perl: `system`.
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
export function system(command: Command, options?: CommandOptions): number;
export function system(command: Command, ...more: unknown[]): number {
  let child: Child | undefined;
  try {
    const start = prepareCommand("system", command, more);
    // The signals are ignored before the command starts, since it may send one at once.
    const startAndWait = (): number => {
      child ??= ChildProcess.spawn(bytesOfCommand(command), start);
      return child.wait();
    };
    return recordStatus(restarting(isMainThread() ? () => ignoringInterrupts(startAndWait) : startAndWait));
  } catch (error) {
    if (isFromHandler(error) && !child?.hasEnded) child?.leaveToWaitpid();
    return failed(error, -1);
  }
}

/**
 * Flushes all output and starts a command, without waiting for it. Returns its process number for {@link waitpid} and
 * {@link kill}, or `undefined` with {@link errno} set if it could not start. Perl: `fork`, then `exec`.
 *
 * @example
 * ```ts
 * import { childStatus, die, errno, spawn, waitpid } from "perlio";
 *
 * const pid = spawn("exit 3", { stdin: "ignore" }) ?? die(`cannot start it: ${errno}\n`);
 * waitpid(pid);
 * console.log(childStatus() >> 8); // 3
 * ```
 * @group Commands
 */
export function spawn(command: Command, options?: CommandOptions): number | undefined;
export function spawn(command: Command, ...more: unknown[]): number | undefined {
  try {
    const start = prepareCommand("spawn", command, more);
    const child = ChildProcess.spawn(bytesOfCommand(command), start);
    child.makeWaitable();
    return child.pid;
  } catch (error) {
    return unstarted(error, undefined);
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
export function qx(command: Command, options?: Omit<CommandOptions, "stdout">): string | undefined;
export function qx(command: Command, ...more: unknown[]): string | undefined {
  const glob = new Glob(true);
  let child: Child;
  try {
    const start = prepareCommand("qx", command, more);
    refusePipedOption(more[0] ?? {}, 1, "qx");
    child = startReading(glob, command, start);
  } catch (error) {
    return failed(error, undefined);
  }
  let output: string | undefined;
  try {
    output = allRecords(glob, undefined, true).join("");
  } catch (error) {
    if (isFromHandler(error)) child.leaveToWaitpid();
    else if (!(error instanceof IOError)) child.abandon();
    failWith(error, undefined, false);
  } finally {
    closeQuietly(glob);
  }
  try {
    waitFor(child);
  } catch (error) {
    failWith(error, undefined, false);
  }
  return output;
}

/** Opens `glob` on the command's output. The handle knows nothing of the command, so closing it never waits. */
function startReading(glob: Glob, command: Command, start: Start): Child {
  let child: Child | undefined;
  const startCommand = (): Descriptor => {
    const started = startWithPipes(command, { piped: [1], start });
    child = started.child;
    return started.ends[1];
  };
  try {
    glob.attach(openStream({ target: command, mode: parseMode("-|"), startCommand }));
  } catch (error) {
    child?.abandon();
    throw error;
  }
  return child!;
}

/** A failed read has already been dealt with. */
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
export function exec(command: Command, options?: CommandOptions): false;
export function exec(command: Command, ...more: unknown[]): false {
  try {
    const start = prepareCommand("exec", command, more);
    // What the other threads have buffered would be lost.
    if (!isMainThread()) throw new IOError("ENOTSUP", "exec");
    finishAll("before exec");
    const replace = (): never => replaceProgram(bytesOfCommand(command), start);
    if (!signalSettings.handlers.has("ALRM")) return replace();
    const { dispatcher } = require("../process/signals/Dispatcher") as typeof import("../process/signals/Dispatcher");
    return dispatcher().alarm.passOn(replace);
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
    const changed = restarting(() => ChildProcess.waitpid(pid, flags));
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
  if (error instanceof Refusal && !isFromHandler(error)) emitWarning(`${error.message}\n`);
  return failWith(error, result, false);
}
