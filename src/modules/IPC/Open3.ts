/**
 * Commands with pipes to both their input and their output. Perl: `IPC::Open2` and `IPC::Open3`.
 *
 * @module perlio/IPC/Open3
 * @group For ported scripts
 */
import { flushAll } from "../../handle/lifetime";
import { globOf, Handle } from "../../IO/Handle";
import { checkCall, type Command, nameOfCommand, startWithPipes } from "../../open/commands";
import { READING, WRITING } from "../../open/modes";
import { streamOn } from "../../open/openStream";
import { failWith } from "../../base/errno";

/**
 * Starts a command with pipes to its input and from its output. The handles move bytes and follow Perl's convention, and
 * `stdin` has autoflush on. Closing them does not wait: pass `pid` to `waitpid`. A pipe holds little, so a command that
 * answers as it reads must be read as it is written to.
 *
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
export function open2(command: Command): { pid: number; stdin: Handle; stdout: Handle };
export function open2(command: Command, ...more: unknown[]): { pid: number; stdin: Handle; stdout: Handle } {
  const [pid, stdin, stdout] = start("open2", command, more, [0, 1]);
  return { pid, stdin, stdout };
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
export function open3(command: Command): { pid: number; stdin: Handle; stdout: Handle; stderr: Handle };
export function open3(command: Command, ...more: unknown[]): ReturnType<typeof open2> & { stderr: Handle } {
  const [pid, stdin, stdout, stderr] = start("open3", command, more, [0, 1, 2]);
  return { pid, stdin, stdout, stderr };
}

function start(caller: string, command: Command, more: unknown[], piped: number[]): [number, ...Handle[]] {
  try {
    checkCall(caller, command, more);
    flushAll();
    const { child, ends } = startWithPipes(command, piped, nameOfCommand(command));
    const handles = ends.map((end, fd) => {
      const handle = Handle.new();
      globOf(handle).attach(streamOn(end, fd === 0 ? WRITING : READING));
      return handle;
    });
    handles[0].autoflush();
    return [child.pid, ...handles];
  } catch (error) {
    return failWith(error, undefined as never, true);
  }
}
