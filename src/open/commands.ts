// The one way to start a command.
import { describe, wrongType } from "../base/arguments";
import { ChildProcess, type Start } from "../process/child";
import { Descriptor } from "../sys/Descriptor";
import { IOError } from "../base/errors";
import { bytesOfName, nameOfBytes } from "../sys/paths";
import { asBuffer, isBytes } from "../base/strings";
import type { CommandBytes } from "../sys/System";
import { setChildStatus } from "./childStatus";
import { toText } from "../format/value";

/**
 * A line for the shell, which on Windows is `cmd.exe`, or a program and its arguments, which never meet a shell. A
 * number among them is written as `print` would write it.
 *
 * @group Types
 */
export type Command = string | readonly (string | number | Uint8Array)[];

const DEFAULT_START: Start = { files: [], cwd: undefined, env: undefined, group: false };

/** A word of a command has a zero byte, which no system can pass on. */
class ZeroInCommand extends TypeError {}

/** Checks a command. The strings of one that is `asynchronous` are text, whatever `useByteNames` says. */
export function bytesOfCommand(command: unknown, asynchronous = false): CommandBytes {
  const words: unknown[] = Array.isArray(command) ? Array.from(command, spellNumber) : [command];
  const isWord = (word: unknown): word is string | Uint8Array =>
    typeof word === "string" || (word !== command && isBytes(word));
  if (words.length === 0 || !words.every(isWord)) {
    throw wrongType("command", "a string or an array of strings, finite numbers and Uint8Arrays", command);
  }
  const bytes = words.map((word) =>
    typeof word !== "string" ? asBuffer(word) : asynchronous ? Buffer.from(word) : bytesOfName(word),
  );
  const cut = bytes.find((word) => word.includes(0));
  if (cut) throw new ZeroInCommand(`a command cannot hold a zero byte: ${describe(cut.toString())}`);
  return typeof command === "string" ? bytes[0] : bytes;
}

function spellNumber(word: unknown): unknown {
  return typeof word === "number" && Number.isFinite(word) ? toText(word) : word;
}

/** Checks the arguments of a built-in, and returns its options. As in Perl, a zero byte means ENOENT. */
export function checkCall(caller: string, command: unknown, [options = {}, ...more]: readonly unknown[]): object {
  if (Array.isArray(command) && "raw" in command) {
    throw new TypeError(`${caller} is not a template tag: pass it a string, or an array to keep values from the shell`);
  }
  if (more.length > 0 || typeof options !== "object" || options === null || Symbol.iterator in options) {
    throw new TypeError(`${caller} takes one argument before its options: put a program and its arguments in an array`);
  }
  try {
    bytesOfCommand(command);
    return options;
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

export interface PipedStart {
  /** The command's descriptors that are to be pipes to the program. */
  piped: readonly number[];
  start?: Start | undefined;
  /** Set by `perlio/promises`: the command's strings are text, and a failure leaves `childStatus` alone. */
  asynchronous?: boolean;
}

/** Starts `command`, and returns the program's end of each pipe at the index of the command's descriptor. */
export function startWithPipes(
  command: unknown,
  { piped, start = DEFAULT_START, asynchronous = false }: PipedStart,
): { child: ChildProcess; ends: Descriptor[] } {
  const bytes = bytesOfCommand(command, asynchronous);
  const name = nameOfCommand(command);
  const ends: Descriptor[] = [];
  const theirEnds: Descriptor[] = [];
  try {
    for (const fd of piped) {
      const [reading, writing] = Descriptor.pipe(name);
      ends[fd] = fd === 0 ? writing : reading;
      theirEnds[fd] = fd === 0 ? reading : writing;
    }
    const files = [0, 1, 2].map((fd) => theirEnds[fd] ?? start.files[fd]);
    return { child: ChildProcess.spawn(bytes, { ...start, files }), ends };
  } catch (error) {
    if (!asynchronous) setChildStatus(-1);
    ends.forEach((end) => end.release());
    throw error;
  } finally {
    theirEnds.forEach((end) => end.release());
  }
}

/** Starts the command of a handle, and returns the program's end of a pipe to its input, or from its output. */
export function startCommand(command: unknown, writes: boolean): Descriptor {
  const fd = writes ? 0 : 1;
  const { child, ends } = startWithPipes(command, { piped: [fd] });
  child.makeWaitable();
  ends[fd].child = child;
  return ends[fd];
}
