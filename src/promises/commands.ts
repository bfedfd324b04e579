// Starts the command of an asynchronous handle.
import { captureErrorOutput } from "../async/channels/errorOutput";
import { descriptorOfHandle } from "../IO/commandOptions";
import type { Handle } from "../IO/Handle";
import {
  checkLendable,
  FILE_OPTIONS,
  lendStream,
  type ProcessOptions,
  refusePipedOption,
  startOf,
} from "../open/commandOptions";
import { startWithPipes } from "../open/commands";
import type { StandardChoice } from "../process/standard";
import type { Descriptor } from "../sys/Descriptor";
import { holdingSignals } from "../sys/interruptions";
import { AsyncFile, connectionOf } from "./AsyncFile";

/**
 * The options of {@link open} and {@link openText} for a command. By default it gets the program's standard files, except
 * for the one that is the pipe. It uses a handle's file directly, without the handle's layers. `"ignore"` is the null
 * device. With `group`, an abort ends all that the command has started.
 *
 * @group Types
 */
export interface CommandOptions extends ProcessOptions {
  /** The standard input of a command that is read. */
  stdin?: AsyncFile | Handle | "ignore" | undefined;
  /** The standard output of a command that is written to. */
  stdout?: AsyncFile | Handle | "ignore" | undefined;
  /**
   * The command's standard error. `"stdout"` sends it wherever its standard output goes. With `"capture"`, its last 64 KB
   * are the `stderr` of the error if the command fails.
   */
  stderr?: AsyncFile | Handle | "ignore" | "stdout" | "capture" | undefined;
}

/** Returns the program's end of a pipe to the command's input, or from its output. */
export async function startCommand(
  command: unknown,
  writes: boolean,
  options: CommandOptions,
  signal: AbortSignal | undefined,
): Promise<Descriptor> {
  const pipedFd = writes ? 0 : 1;
  refusePipedOption(options, pipedFd, `the mode "${writes ? "|-" : "-|"}"`);
  for (const [fd, name] of FILE_OPTIONS.entries()) {
    if (!(options[name] instanceof AsyncFile)) continue;
    await lend(options[name], fd, signal);
    signal?.throwIfAborted();
  }
  const captures = options.stderr === "capture";
  const given = { ...options, stderr: captures ? undefined : options.stderr };
  const start = holdingSignals(() => startOf(given, findDescriptor, true));
  const { child, ends } = startWithPipes(command, {
    piped: captures ? [pipedFd, 2] : [pipedFd],
    start,
    asynchronous: true,
  });
  if (captures) child.errorOutput = captureErrorOutput(ends[2]);
  ends[pipedFd].child = child;
  return ends[pipedFd];
}

/** Readies an asynchronous handle to be the command's descriptor `fd`, after the calls that have been made on it. */
async function lend(file: AsyncFile, fd: number, signal: AbortSignal | undefined): Promise<void> {
  const { driver } = connectionOf(file);
  await driver.call(() => lendStream(driver.stream, fd), signal);
  // A read of a pipe that is still under way would take the command's input.
  await driver.rest();
  driver.shareOffset();
}

function findDescriptor(value: unknown, fd: number): StandardChoice {
  if (!(value instanceof AsyncFile)) return descriptorOfHandle(value, fd);
  // It may have been closed since `lend`, and its number given to another file.
  return checkLendable(connectionOf(value).driver.stream, fd);
}
