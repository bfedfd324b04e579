// The one way to start a command.
import { describe, wrongType } from "../base/arguments";
import { type Child, ChildProcess } from "../process/child";
import { Descriptor } from "../sys/Descriptor";
import { IOError } from "../base/errors";
import { bytesOfName, nameOfBytes } from "../sys/paths";
import { asBuffer, isBytes } from "../base/strings";
import type { CommandBytes } from "../sys/System";
import { setChildStatus } from "./childStatus";

/**
 * A line for the shell, which on Windows is `cmd.exe`, or a program and its arguments, which never meet a shell.
 *
 * @group Types
 */
export type Command = string | readonly (string | Uint8Array)[];

/** No system can pass such a word on. */
class ZeroInCommand extends TypeError {}

/** Checks a command. The strings of one that is `asynchronous` are text, whatever `useByteNames` says. */
export function bytesOfCommand(command: unknown, asynchronous = false): CommandBytes {
  const words: unknown[] = Array.isArray(command) ? Array.from(command) : [command];
  const isWord = (word: unknown): word is string | Uint8Array =>
    typeof word === "string" || (word !== command && isBytes(word));
  if (words.length === 0 || !words.every(isWord)) {
    throw wrongType("command", "a string or an array of strings and Uint8Arrays", command);
  }
  const bytes = words.map((word) =>
    typeof word !== "string" ? asBuffer(word) : asynchronous ? Buffer.from(word) : bytesOfName(word),
  );
  const cut = bytes.find((word) => word.includes(0));
  if (cut) throw new ZeroInCommand(`a command cannot hold a zero byte: ${describe(cut.toString())}`);
  return typeof command === "string" ? bytes[0] : bytes;
}

/** Checks the arguments of a built-in, for which a zero byte only means that there is no such command. */
export function checkCall(caller: string, command: unknown, more: readonly unknown[]): void {
  if (Array.isArray(command) && "raw" in command) {
    throw new TypeError(`${caller} is not a template tag: pass it a string, or an array to keep values from the shell`);
  }
  if (more.length > 0) throw new TypeError(`${caller} takes one argument: put a program and its arguments in an array`);
  try {
    bytesOfCommand(command);
  } catch (error) {
    if (!(error instanceof ZeroInCommand)) throw error;
    throw new IOError("ENOENT", "spawn", { path: nameOfCommand(command).replaceAll("\0", "\\0") });
  }
}

/** What errors call a command. */
export function nameOfCommand(command: unknown): string {
  return [command]
    .flat()
    .map((word) => (isBytes(word) ? nameOfBytes(asBuffer(word)) : word))
    .join(" ");
}

/**
 * Starts `command` with a pipe on each of the standard descriptors in `piped`, and returns the program's ends in that
 * order. One that is `asynchronous` leaves `childStatus` alone, and is hidden from `waitpid`.
 */
export function startWithPipes(
  command: unknown,
  piped: readonly number[],
  name: string,
  asynchronous = false,
): { child: Child; ends: Descriptor[] } {
  const bytes = bytesOfCommand(command, asynchronous);
  const ends: Descriptor[] = [];
  const theirs: (Descriptor | undefined)[] = [];
  try {
    for (const fd of piped) {
      const [reading, writing] = Descriptor.pipe(name);
      ends.push(fd === 0 ? writing : reading);
      theirs[fd] = fd === 0 ? reading : writing;
    }
    const numbers = theirs.map((end) => end?.fd);
    return { child: ChildProcess.spawn(bytes, numbers, asynchronous), ends };
  } catch (error) {
    if (!asynchronous) setChildStatus(-1);
    for (const end of ends) end.release();
    throw error;
  } finally {
    for (const end of theirs) end?.release();
  }
}

/** Starts `command` and returns the program's end of a pipe to its input, or from its output. */
export function startCommand(command: unknown, writes: boolean, name: string, asynchronous = false): Descriptor {
  const { child, ends } = startWithPipes(command, [writes ? 0 : 1], name, asynchronous);
  ends[0].child = child;
  return ends[0];
}
