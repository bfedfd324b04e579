/**
 * Commands with pipes to both their input and their output. Perl: `IPC::Open2` and `IPC::Open3`.
 *
 * @module perlio/IPC/Open3
 * @group Reference
 */
import { failWith } from "../../base/errno";
import { type CommandOptions, prepareCommand } from "../../IO/commandOptions";
import { globOf, Handle } from "../../IO/Handle";
import { FILE_OPTIONS } from "../../open/commandOptions";
import { type Command, startWithPipes } from "../../open/commands";
import { READING, WRITING } from "../../open/modes";
import { streamOn } from "../../open/openStream";

/**
 * What {@link open2} and {@link open3} return: the command's process number, and a handle for each of the pipes `Name`.
 * A file that is given in `Options` has no pipe.
 *
 * @group Types
 */
export type Pipes<Name extends "stdin" | "stdout" | "stderr", Options extends CommandOptions> = {
  /** The process number of the command, for `waitpid` and `kill`. */
  pid: number;
} & {
  [File in Name]: File extends keyof Options
    ? undefined extends Options[File]
      ? Options[File] extends undefined
        ? Handle
        : Handle | undefined
      : undefined
    : Handle;
};

/**
 * Starts a command with pipes to its input and from its output. The handles move bytes and follow Perl's convention, and
 * `stdin` has autoflush on. Closing them does not wait: pass `pid` to `waitpid`. A pipe holds little, so a command that
 * answers as it reads must be read as it is written to. Perl: `open2`.
 *
 * @param options A file that is given here has no pipe, and is `undefined` in the result.
 * @throws IOError if the command cannot be started.
 * @example
 * ```ts
 * import { print, waitpid } from "perlio";
 * import { open2 } from "perlio/IPC/Open3";
 *
 * const { pid, stdin, stdout } = open2(["sort"]);
 * stdin.print("b\na\n");
 * stdin.close();
 * print(stdout.getline()); // a
 * stdout.close();
 * waitpid(pid);
 * ```
 * @group Scripts
 */
export function open2<Options extends CommandOptions = Record<never, never>>(
  command: Command,
  options?: Options,
): Pipes<"stdin" | "stdout", Options>;
export function open2(command: Command, ...more: unknown[]): object {
  return startPiped("open2", command, more, [0, 1]);
}

/**
 * As {@link open2}, with a third pipe from the command's standard error. If it may fill either, use `IO.Select`.
 *
 * @throws IOError if the command cannot be started.
 * @example
 * ```ts
 * import { print, waitpid } from "perlio";
 * import { open3 } from "perlio/IPC/Open3";
 *
 * const { pid, stderr } = open3("echo oops >&2");
 * print(stderr.getline()); // oops
 * waitpid(pid);
 * ```
 * @group Scripts
 */
export function open3<Options extends CommandOptions = Record<never, never>>(
  command: Command,
  options?: Options,
): Pipes<"stdin" | "stdout" | "stderr", Options>;
export function open3(command: Command, ...more: unknown[]): object {
  return startPiped("open3", command, more, [0, 1, 2]);
}

function startPiped(caller: string, command: Command, more: unknown[], fds: number[]): object {
  try {
    const start = prepareCommand(caller, command, more);
    const piped = fds.filter((fd) => start.files[fd] === undefined);
    const { child, ends } = startWithPipes(command, { piped, start });
    child.makeWaitable();
    const handles = piped.map((fd): [string, Handle] => {
      const handle = Handle.new();
      const glob = globOf(handle);
      glob.attach(streamOn(ends[fd], fd === 0 ? WRITING : READING));
      glob.autoflush = fd === 0;
      return [FILE_OPTIONS[fd], handle];
    });
    return { pid: child.pid, ...Object.fromEntries(handles) };
  } catch (error) {
    return failWith(error, undefined as never, true);
  }
}
