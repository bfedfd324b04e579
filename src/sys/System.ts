// What `posix/` and `windows/` each provide. A descriptor is a number that node:fs takes. A failure is thrown with its
// `code`, and a call that the system lacks fails with ENOSYS.
import type fs from "node:fs";

/** node:fs, or a stand-in for it whose calls on descriptors behave as they do under POSIX. */
export type FileCalls = typeof fs;

/** The calls on descriptors that node:fs lacks. */
export interface DescriptorCalls {
  lseek(fd: number, offset: number, whence: number): number;
  flock(fd: number, operation: number): void;
  /** What the kernel writes into an array argument is copied back. */
  control(call: "fcntl" | "ioctl", fd: number, request: number, argument: number | Uint8Array): number;
  /** Returns whether calls on `fd` wait, and changes that if `on` is given. */
  blocking(fd: number, on?: boolean): boolean;
  /** A copy of `fd`, above the standard numbers, that commands do not inherit. */
  dup(fd: number): number;
  /**
   * Puts the file of `from` on the standard number `to`, which is never free meanwhile. With equal numbers, nothing.
   * See `platform.movesStandardFiles`.
   */
  dup2(from: number, to: number): void;
  /** The reading and the writing end of a pipe that commands do not inherit. */
  pipe(): [number, number];
  /** Removes `fd` from the main thread's event loop. Call it before another file is put on that number. */
  unwatch(fd: number): void;
}

export interface PollRequest {
  fd: number;
  /** Bits of `pollEvents.ts`. */
  events: number;
}

export interface PollCalls {
  /** Waits until a descriptor is ready or the time, which may be `Infinity`, is up. Returns the events of each. */
  poll(requests: readonly PollRequest[], milliseconds: number): number[];
}

/** A command that this thread has started. */
export interface Child {
  readonly pid: number;
  /** Whether the program has been given `pid`, and so may pass it to `waitpid`. */
  isKnown: boolean;
  /** Whether it has a process group of its own. */
  readonly leadsGroup: boolean;
  /** Set if its standard error is captured. Once it has ended, this gives the text and frees the pipe. */
  errorOutput: (() => Promise<string>) | undefined;
  /** Whether its status has been collected. */
  readonly hasEnded: boolean;
  /** Waits for the end, and returns the status as Perl's `$?`. */
  wait(): number;
  /** The status if it has ended, without waiting. It may be asked for again. */
  poll(): number | undefined;
  /** Signals the command, or its group if it has one. Returns whether any process was there. */
  kill(signal?: "TERM" | "KILL" | 0): boolean;
  /** Collects the status whenever the command ends, without keeping the program alive. */
  abandon(): void;
  /** The same, and `waitpid` can report it. This is for a wait that a signal handler has ended. */
  leaveToWaitpid(): void;
}

/** A line for the system's shell, or a program and its arguments, which never meet one. Neither has a zero byte. */
export type CommandBytes = Buffer | readonly Buffer[];

/** The descriptors that a command gets as 0, 1 and 2. Any descriptor may stand in any place. */
export type StandardFiles = readonly number[];

export interface CommandSetup {
  files: StandardFiles;
  /** The working directory, if not the program's. */
  cwd: Buffer | undefined;
  /** The environment, if not this thread's `process.env`. The command is looked for in its `PATH`. */
  env: Readonly<Record<string, string>> | undefined;
  /** Whether it gets a process group of its own. */
  group: boolean;
  /** The numbers of the signals that it starts with ignored. */
  ignored: readonly number[];
}

/** A command gets no descriptors other than its `files`. */
export interface ProcessCalls {
  /** Returns the process number, which the other calls take until `wait` has given the last status. */
  spawn(command: CommandBytes, setup: CommandSetup): number;
  /** Runs the command in place of the program. */
  exec(command: CommandBytes, setup: CommandSetup): never;
  /** The status as Perl's `$?`, or `undefined` if `flags` has `WNOHANG` and there is none yet. */
  wait(pid: number, flags: number): { status: number; ended: boolean } | undefined;
  /** Sends a signal to any process, or with a negative number to a group. The signal 0 only tests for it. */
  kill(pid: number, signal: number): void;
  /** The process group of a child, or with 0 of the program. */
  groupOf(pid: number): number;
  /** Leaves Ctrl-C and Ctrl-\ to the commands until the function that it returns is called. */
  ignoreInterrupts(): () => void;
}
