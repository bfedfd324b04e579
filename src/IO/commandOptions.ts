// The options of the commands of the synchronous half, whose files are handles.
import { flushAll } from "../handle/lifetime";
import { type GivenOptions, lendStream, type ProcessOptions, startOf } from "../open/commandOptions";
import { checkCall } from "../open/commands";
import type { Start } from "../process/child";
import type { StandardChoice } from "../process/standard";
import { restarting } from "../sys/interruptions";
import { globOf, Handle } from "./Handle";

/**
 * Where a command runs, and which files it gets. By default it gets those of `STDIN`, `STDOUT` and `STDERR`. It uses a
 * handle's file directly, without the handle's layers. `"ignore"` is the null device.
 *
 * @group Types
 */
export interface CommandOptions extends ProcessOptions {
  /** The command's standard input. */
  stdin?: Handle | "ignore" | undefined;
  /** The command's standard output. */
  stdout?: Handle | "ignore" | undefined;
  /** The command's standard error. `"stdout"` sends it wherever its standard output goes. */
  stderr?: Handle | "ignore" | "stdout" | undefined;
}

/** Checks the arguments of the function `caller`, and flushes all output, as Perl does before it starts a command. */
export function prepareCommand(caller: string, command: unknown, more: readonly unknown[]): Start {
  const options: GivenOptions = checkCall(caller, command, more);
  return restarting(() => {
    const start = startOf(options, descriptorOfHandle);
    flushAll();
    return start;
  });
}

export function descriptorOfHandle(value: unknown, fd: number): StandardChoice {
  return value instanceof Handle ? lendStream(globOf(value).open("spawn"), fd) : undefined;
}
