import { describe, wrongType } from "../sys/arguments";
import { Child } from "../sys/child";
import { Descriptor } from "../sys/Descriptor";
import { setChildStatus } from "./childStatus";

const PLAIN_WORDS = /^[\w ./,:@%+-]*$/;
/** Words that the shell acts on itself. */
const SHELL_WORDS =
  /^(\.|:|alias|bg|break|case|cd|command|continue|echo|eval|exec|exit|export|fg|for|getopts|hash|if|jobs|kill|local|pwd|read|readonly|return|set|shift|times|trap|type|ulimit|umask|unalias|unset|until|wait|while)$/;

/** Starts `command` and returns the program's end of a pipe to its input, or from its output. */
export function startCommand(command: unknown, writes: boolean, name: string): Descriptor {
  const argv = argumentsOf(command);
  const [reading, writing] = Descriptor.pipe(name);
  const [ours, theirs] = writes ? [writing, reading] : [reading, writing];
  try {
    ours.child = Child.spawn(argv, theirs.fd, writes ? 0 : 1);
    return ours;
  } catch (error) {
    setChildStatus(-1);
    ours.release();
    throw error;
  } finally {
    theirs.release();
  }
}

/** A string of plain words skips the shell, as in Perl, so that a missing program fails the open and not the close. */
function argumentsOf(command: unknown): readonly string[] {
  const words: unknown[] = Array.isArray(command) ? command : [command];
  if (words.length === 0 || !words.every((word) => typeof word === "string")) {
    throw wrongType("command", "a string or an array of strings", command);
  }
  const cut = words.find((word) => word.includes("\0"));
  if (cut !== undefined) throw new TypeError(`a command cannot hold a zero byte: ${describe(cut)}`);
  if (typeof command !== "string") return words;
  const plain = PLAIN_WORDS.test(command) ? command.trim().split(/ +/) : undefined;
  return plain && !SHELL_WORDS.test(plain[0]) ? plain : ["/bin/sh", "-c", command];
}
