// Starts commands and waits for them, synchronously and with real pipes, which node:child_process cannot do.
import { WNOHANG } from "../constants";
import { IOError } from "../../base/errors";
import { closeForeign, closeReader, holdings, LAST_STANDARD } from "../holds";
import { nap } from "../nap";
import type { CommandBytes, CommandSetup, ProcessCalls } from "../System";
import { launchOf } from "./commandLine";
import { createProcess, type Started } from "./createProcess";
import { check, closeHandle, failure, type Handle, kernel } from "./win32";

const INFINITE = 0xffffffff;
const WAIT_TIMEOUT = 0x102;
/** Ctrl-C and Ctrl-Break. */
const INTERRUPTS = ["SIGINT", "SIGBREAK"];
/** The exit code of a process that Ctrl-C or Ctrl-Break has ended. */
const CONTROL_C_EXIT = 0xc000013a;
/** How much later than a command this process may get the same Ctrl-C. The console tells each process separately. */
const INTERRUPT_DELAY_MILLISECONDS = 250;
/** Plus a signal's number: the exit code of a process that was ended from here. */
const KILLED = 0xe0004b00;

/** HUP, INT, QUIT, KILL, PIPE, ALRM, TERM, BREAK and ABRT. */
const ENDING_SIGNALS = [1, 2, 3, 9, 13, 14, 15, 21, 22];
/** `JobObjectBasicAccountingInformation`, the size of its structure, and the offset of `ActiveProcesses`. */
export const JOB_ACCOUNTING = { kind: 1, size: 48, activeProcesses: 40 };

const c = {
  queryJob: kernel("int __stdcall QueryInformationJobObject(intptr_t, int, void *, uint32_t, void *)"),
  wait: kernel("uint32_t __stdcall WaitForSingleObject(intptr_t, uint32_t)"),
  getExitCode: kernel("int __stdcall GetExitCodeProcess(intptr_t, void *)"),
  endProcess: kernel("int __stdcall TerminateProcess(intptr_t, uint32_t)"),
  endJob: kernel("int __stdcall TerminateJobObject(intptr_t, uint32_t)"),
};

/** The commands that have not been waited for. While a process has an open handle, its number is not used again. */
const running = new Map<number, Started & { isShell: boolean }>();
/** The job of each process group, by the number of its leader. It is kept for as long as the group has members. */
const groups = new Map<number, Handle>();
/** The exit code of the command that ended last. It tells `ignoreInterrupts` whether Ctrl-C has ended that command. */
let latestExitCode: number | undefined;

export const calls: ProcessCalls = {
  spawn(command, setup) {
    const child = create(command, setup, "spawn");
    child.resume();
    return child.pid;
  },

  // Windows cannot replace a program. This one waits for the command, so that its own parent does not go on too early.
  exec(command, setup) {
    const child = create(command, setup, "exec");
    closeAll();
    calls.ignoreInterrupts();
    child.resume();
    return (process as unknown as { reallyExit(code: number): never }).reallyExit(exitCodeOf(child.pid, INFINITE)! | 0);
  },

  wait(pid, flags) {
    const code = exitCodeOf(pid, flags & WNOHANG ? 0 : INFINITE);
    if (code === undefined) return undefined;
    latestExitCode = code;
    // An exit code has 32 bits, and 256 must not pass for success.
    return { status: code > KILLED && code < KILLED + 128 ? code - KILLED : code * 256, ended: true };
  },

  // Windows has no signals between processes, so any signal that would end a process does.
  kill(pid, signal) {
    if (signal !== 0 && !ENDING_SIGNALS.includes(signal)) throw new IOError("ENOSYS", "kill");
    if (pid < 0) return killGroup(-pid, signal);
    const child = running.get(pid);
    if (!child) return killOther(pid, signal);
    // As under POSIX, a command that has ended counts until it has been waited for.
    if (signal === 0 || c.wait(child.process, 0) !== WAIT_TIMEOUT) return;
    // The job of a line for cmd.exe also holds the command that it runs.
    const code = KILLED + signal;
    check("kill", child.job && child.isShell ? c.endJob(child.job, code) : c.endProcess(child.process, code));
  },

  groupOf: () => 0,

  // If the system ignored them, the commands would inherit that. So a listener takes them, and is removed before it runs.
  ignoreInterrupts() {
    const ignore = (): void => {};
    for (const signal of INTERRUPTS) process.on(signal, ignore);
    latestExitCode = undefined;
    return () => {
      if (latestExitCode === CONTROL_C_EXIT) nap(INTERRUPT_DELAY_MILLISECONDS);
      for (const signal of INTERRUPTS) process.off(signal, ignore);
    };
  },
};

function create(command: CommandBytes, setup: CommandSetup, syscall: string): Started {
  const isShell = Buffer.isBuffer(command);
  const child = createProcess(launchOf(command, setup, syscall), setup, isShell || setup.group, syscall);
  running.set(child.pid, { ...child, isShell });
  forgetEmptyGroups(child.pid);
  if (setup.group && child.job) groups.set(child.pid, child.job);
  return child;
}

function killGroup(leader: number, signal: number): void {
  forgetEmptyGroups();
  const job = groups.get(leader);
  if (job === undefined) throw new IOError("ESRCH", "kill");
  if (signal !== 0) check("kill", c.endJob(job, KILLED + signal));
}

function killOther(pid: number, signal: number): void {
  // To libuv 0 is this process, but the caller means its group.
  if (pid === 0) throw new IOError("ENOSYS", "kill");
  process.kill(pid, signal === 0 ? 0 : "SIGKILL");
}

/** Also forgets the group whose leader had the number `reused`, which is now another process's. */
function forgetEmptyGroups(reused?: number): void {
  for (const [leader, job] of groups) {
    if (leader !== reused && (running.has(leader) || hasMembers(job))) continue;
    groups.delete(leader);
    closeHandle(job);
  }
}

function hasMembers(job: Handle): boolean {
  const information = Buffer.alloc(JOB_ACCOUNTING.size);
  c.queryJob(job, JOB_ACCOUNTING.kind, information, information.length, null);
  return information.readUInt32LE(JOB_ACCOUNTING.activeProcesses) > 0;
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
  if (child.job && !groups.has(pid)) closeHandle(child.job);
  return code[0];
}
