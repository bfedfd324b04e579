// Which program a command runs: Perl's rule for doing without the shell, and the search of `execvp`. That of the C
// library would not do, since it sees only the main thread's PATH. All strings here are bytes.
import { IOError } from "../../base/errors";
import { libc } from "../native";
import { byteString } from "../../base/strings";
import type { CommandBytes, StandardFiles } from "../System";
import { environment } from "./environment";

const SHELL = "/bin/sh";
const DEFAULT_PATH = "/bin:/usr/bin";
const NEEDS_SHELL = /[$&*(){}[\]'";\\|?<>~`\n]|^[ \t]*(\w+=|(\.|!|exec)[ \t])|(^|[ \t])#/;
const JOINS_ERRORS = /[ \t]2>&1[ \t\n]*$/;
/** Words that the shell acts on itself. */
const SHELL_WORDS =
  /^(\.|:|alias|bg|break|case|cd|command|continue|echo|eval|exec|exit|export|fg|for|getopts|hash|if|jobs|kill|local|pwd|read|readonly|return|set|shift|times|trap|type|ulimit|umask|unalias|unset|until|wait|while)$/;
/** The failures after which the next folder is tried. */
const NOT_HERE = ["ENOENT", "ENOTDIR", "EACCES", "ESTALE", "ENODEV", "ETIMEDOUT"];

const access = libc("int access(const char *, int)");

/** Runs the file at `path`, and returns the process number, or else the name of the error. */
type Start = (
  path: string,
  argv: readonly string[],
  variables: readonly string[],
  files: StandardFiles,
) => number | string;

/** A line of plain words skips the shell, as in Perl, so that a missing program is a failure to start. */
export function launch(command: CommandBytes, files: StandardFiles, syscall: string, start: Start): number {
  const variables = environment();
  const run = (argv: readonly string[], given = files): number | string =>
    search(argv, variables, (path, words) => start(path, words, variables, given));

  const line = Buffer.isBuffer(command) ? byteString(command) : undefined;
  const plain = line === undefined ? (command as Buffer[]).map(byteString) : wordsOf(line);
  const joinsErrors = line !== undefined && JOINS_ERRORS.test(line);
  let result = plain && run(plain, joinsErrors ? [files[0], files[1], files[1]] : files);
  if (line !== undefined && (!plain || (result === "ENOENT" && SHELL_WORDS.test(plain[0])))) {
    result = start(SHELL, ["sh", "-c", line], variables, files);
  }
  if (typeof result === "number") return result;
  throw new IOError(result!, syscall, { path: Buffer.from(plain?.[0] ?? SHELL, "latin1").toString() });
}

function wordsOf(line: string): string[] | undefined {
  const rest = line.replace(JOINS_ERRORS, "").replace(/\n$/, "");
  return NEEDS_SHELL.test(rest) ? undefined : (rest.match(/[^ \t\v\f\r]+/g) ?? [""]);
}

function search(
  [name, ...args]: readonly string[],
  variables: readonly string[],
  start: (path: string, argv: readonly string[]) => number | string,
): number | string {
  const startFile = (path: string): number | string => {
    const result = start(path, [name, ...args]);
    // It may be run, but is no program and has no `#!` line.
    return result === "ENOEXEC" ? start(SHELL, [SHELL, /^[-+]/.test(path) ? `./${path}` : path, ...args]) : result;
  };
  if (name === "") return "ENOENT";
  if (name.includes("/")) return startFile(name);

  const folders = variables.find((entry) => entry.startsWith("PATH="))?.slice("PATH=".length) ?? DEFAULT_PATH;
  let failure = "ENOENT";
  for (const folder of folders.split(":")) {
    const path = `${folder || "."}/${name}`;
    // Looking is far cheaper than a process that fails.
    if (access(cString(path), 0) !== 0) continue;
    const result = startFile(path);
    if (typeof result === "number" || !NOT_HERE.includes(result)) return result;
    if (result === "EACCES") failure = result;
  }
  return failure;
}

export function cString(bytes: string): Buffer {
  return Buffer.from(`${bytes}\0`, "latin1");
}
