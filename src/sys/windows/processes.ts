// Starts commands and waits for them, synchronously and with real pipes, which node:child_process cannot do.
import { constants } from "node:os";
import { WNOHANG } from "../constants";
import { IOError } from "../../base/errors";
import { closeForeign, closeReader, holdings, LAST_STANDARD } from "../holds";
import type { CommandBytes, ProcessCalls, StandardFiles } from "../System";
import { launchOf } from "./commandLine";
import { createProcess, type Started } from "./createProcess";
import { check, closeHandle, failure, kernel } from "./win32";

const INFINITE = 0xffffffff;
const WAIT_TIMEOUT = 0x102;
/** Ctrl-C and Ctrl-Break. */
const INTERRUPTS = ["SIGINT", "SIGBREAK"];
/** Plus a signal's number: the exit code of a process that was ended from here. */
const KILLED = 0xe0004b00;

const c = {
  wait: kernel("uint32_t __stdcall WaitForSingleObject(intptr_t, uint32_t)"),
  getExitCode: kernel("int __stdcall GetExitCodeProcess(intptr_t, void *)"),
  endProcess: kernel("int __stdcall TerminateProcess(intptr_t, uint32_t)"),
  endJob: kernel("int __stdcall TerminateJobObject(intptr_t, uint32_t)"),
};

/** While its handle is open, a number is not given to another process. */
const running = new Map<number, Started>();

export const calls: ProcessCalls = {
  spawn(command, files) {
    const child = create(command, files, "spawn");
    child.resume();
    return child.pid;
  },

  // No call puts a program in the place of another. Ending first would let the caller go on too early.
  exec(command, files) {
    const child = create(command, files, "exec");
    closeAll();
    calls.ignoreInterrupts();
    child.resume();
    return (process as unknown as { reallyExit(code: number): never }).reallyExit(exitCodeOf(child.pid, INFINITE)! | 0);
  },

  wait(pid, flags) {
    const code = exitCodeOf(pid, flags & WNOHANG ? 0 : INFINITE);
    if (code === undefined) return undefined;
    // An exit code has 32 bits, and 256 must not pass for success.
    return { status: code > KILLED && code < KILLED + 128 ? code - KILLED : code * 256, ended: true };
  },

  kill(pid, signal) {
    const child = childOf(pid);
    const code = KILLED + constants.signals[signal];
    check("kill", child.job ? c.endJob(child.job, code) : c.endProcess(child.process, code));
  },

  groupOf: () => 0,

  // To have the system ignore them would be passed on to the commands. A listener that is gone by then is not called.
  ignoreInterrupts() {
    const ignore = (): void => {};
    for (const signal of INTERRUPTS) process.on(signal, ignore);
    return () => INTERRUPTS.forEach((signal) => process.off(signal, ignore));
  },
};

function create(command: CommandBytes, files: StandardFiles, syscall: string): Started {
  const child = createProcess(launchOf(command, syscall), files, Buffer.isBuffer(command), syscall);
  running.set(child.pid, child);
  return child;
}

/** As `exec` would, so that locks are given up, commands see the end of their input, and no file is in use. */
function closeAll(): void {
  holdings.forEach((holding, fd) => {
    if (!holding || fd <= LAST_STANDARD) return;
    closeReader(holding);
    try {
      closeForeign(fd);
    } catch {
      // Its output has been written, or the failure reported.
    }
  });
}

function childOf(pid: number): Started {
  const child = running.get(pid);
  if (!child) throw new IOError("ECHILD", "waitpid");
  return child;
}

/** Undefined if it is still running after that time. Otherwise the child is forgotten. */
function exitCodeOf(pid: number, milliseconds: number): number | undefined {
  const child = childOf(pid);
  const outcome = c.wait(child.process, milliseconds);
  if (outcome === WAIT_TIMEOUT) return undefined;
  const code = new Uint32Array(1);
  if (outcome !== 0 || !c.getExitCode(child.process, code)) throw failure("waitpid");
  running.delete(pid);
  closeHandle(child.process);
  if (child.job) closeHandle(child.job);
  return code[0];
}
