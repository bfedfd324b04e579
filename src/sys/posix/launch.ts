// Finds the program that a command runs, by Perl's rule for skipping the shell and the search of `execvp`. The C
// library's own search would see only the main thread's PATH. All strings here are byte strings.
import { IOError } from "../../base/errors";
import { byteString } from "../../base/strings";
import { lastErrorCode, libc } from "../native";
import { nameOfBytes, rawBytes } from "../paths";
import type { CommandBytes, CommandSetup, StandardFiles } from "../System";
import { environment } from "./environment";

const SHELL = "/bin/sh";
const DEFAULT_PATH = "/bin:/usr/bin";
const NEEDS_SHELL = /[$&*(){}[\]'";\\|?<>~`\n]|^[ \t]*(\w+=|(\.|!|exec)[ \t])|(^|[ \t])#/;
const JOINS_ERRORS = /[ \t]2>&1[ \t\n]*$/;
/** The shell's keywords and built-in commands. */
const SHELL_WORDS =
  /^(\.|:|alias|bg|break|case|cd|command|continue|echo|eval|exec|exit|export|fg|for|getopts|hash|if|jobs|kill|local|pwd|read|readonly|return|set|shift|times|trap|type|ulimit|umask|unalias|unset|until|wait|while)$/;
/** The failures after which the next directory is tried. */
const TRY_NEXT_DIRECTORY = ["ENOENT", "ENOTDIR", "EACCES", "ESTALE", "ENODEV", "ETIMEDOUT"];

const access = libc("int access(const char *, int)");

const X_OK = 1;

/** One try at starting a program. */
export interface Attempt extends CommandSetup {
  path: string;
  argv: readonly string[];
  variables: readonly string[];
}

/** The process number, or else the name of the error. */
type Outcome = number | string;
type StartFile = (path: string, argv: readonly string[]) => Outcome;

/** A line of plain words skips the shell, as in Perl, so that a missing program is a failure to start. */
export function launch(
  command: CommandBytes,
  setup: CommandSetup,
  syscall: string,
  start: (attempt: Attempt) => Outcome,
): number {
  checkDirectory(setup.cwd);
  const variables = environment(setup.env);
  const directory = setup.cwd && byteString(setup.cwd);
  /** A file that the system said was missing. If it exists, what is missing is its interpreter. */
  let missing: string | undefined;
  const startWith =
    (files: StandardFiles): StartFile =>
    (path, argv) => {
      const outcome = start({ ...setup, files, path, argv, variables });
      if (outcome === "ENOENT") missing ??= seenFrom(directory, path);
      return outcome;
    };

  const line = Buffer.isBuffer(command) ? byteString(command) : undefined;
  const words = line === undefined ? (command as Buffer[]).map(byteString) : wordsOf(line);
  const joinsErrors = line !== undefined && JOINS_ERRORS.test(line);
  const files = joinsErrors ? setup.files.with(2, setup.files[1]) : setup.files;
  let outcome = words && search(words, variables, directory, startWith(files));
  if (line !== undefined && (!words || (outcome === "ENOENT" && SHELL_WORDS.test(words[0])))) {
    outcome = startWith(setup.files)(SHELL, ["sh", "-c", line]);
  }
  if (typeof outcome === "number") return outcome;
  const name = rawBytes(words?.[0] ?? SHELL).toString();
  const explained = outcome === "ENOENT" && missing && explainMissing(missing, name, syscall);
  throw explained || new IOError(outcome!, syscall, { path: name });
}

/** The system's error would not say whether it is about the directory or the program. */
function checkDirectory(cwd: Buffer | undefined): void {
  if (!cwd || access(cString(cwd.length === 0 ? "" : `${byteString(cwd)}/.`), X_OK) === 0) return;
  throw new IOError(lastErrorCode(), "chdir", { path: nameOfBytes(cwd) });
}

function explainMissing(path: string, name: string, syscall: string): IOError | undefined {
  const { missingInterpreter } = require("./interpreter") as typeof import("./interpreter");
  return missingInterpreter(rawBytes(path), name, syscall);
}

/** The program's path to the file that a command in `directory` calls `path`. */
function seenFrom(directory: string | undefined, path: string): string {
  return directory === undefined || path.startsWith("/") ? path : `${directory}/${path}`;
}

function wordsOf(line: string): string[] | undefined {
  const rest = line.replace(JOINS_ERRORS, "").replace(/\n$/, "");
  return NEEDS_SHELL.test(rest) ? undefined : (rest.match(/[^ \t\v\f\r]+/g) ?? [""]);
}

function search(
  [name, ...args]: readonly string[],
  variables: readonly string[],
  cwd: string | undefined,
  start: StartFile,
): Outcome {
  const startFile = (path: string): Outcome => {
    const result = start(path, [name, ...args]);
    // As `execvp` does, give the shell an executable file that is not a program and has no `#!` line.
    return result === "ENOEXEC" ? start(SHELL, [SHELL, /^[-+]/.test(path) ? `./${path}` : path, ...args]) : result;
  };
  if (name === "") return "ENOENT";
  if (name.includes("/")) return startFile(name);

  const directories = variables.find((entry) => entry.startsWith("PATH="))?.slice("PATH=".length) ?? DEFAULT_PATH;
  let failure = "ENOENT";
  for (const directory of directories.split(":")) {
    const path = `${directory || "."}/${name}`;
    // Testing for the file is far cheaper than starting a process that fails.
    if (access(cString(seenFrom(cwd, path)), 0) !== 0) continue;
    const result = startFile(path);
    if (typeof result === "number" || !TRY_NEXT_DIRECTORY.includes(result)) return result;
    if (result === "EACCES") failure = result;
  }
  return failure;
}

export function cString(bytes: string): Buffer {
  return Buffer.from(`${bytes}\0`, "latin1");
}
