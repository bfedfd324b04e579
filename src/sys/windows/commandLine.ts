// Which program a command runs, and its command line, which on Windows is one string that the program takes apart.
import { isUtf8 } from "node:buffer";
import path from "node:path";
import { IOError, Refusal } from "../../base/errors";
import { isRegularFile } from "../regularFile";
import type { CommandBytes, CommandSetup } from "../System";
import { variable } from "./environment";

const LONGEST_LINE = 32766;
/** What `CreateProcess` can run, in the order of cmd.exe. */
const ENDINGS = [".com", ".exe", ".bat", ".cmd"];
/** Windows drops dots and spaces from the end of a name, and a colon starts the name of a stream. */
const BATCH_FILE = /\.(bat|cmd)[. ]*(:[^\\/]*)?$/i;
/** Characters that separate words, or that some programs expand unless they are in quotes. */
const NEEDS_QUOTES = /^$|[\s"'*?[\]{}()~&|<>^%]/;

export interface Launch {
  program: string;
  line: string;
  /** What errors call it. */
  name: string;
}

export function launchOf(command: CommandBytes, setup: CommandSetup, syscall: string): Launch {
  const given = Buffer.isBuffer(command) ? [command] : command;
  const words = given.map(String);
  const refuse = (code: string, why: string): never => {
    throw new Refusal(code, syscall, { path: words[0], reason: `cannot be run, because ${why} (${code})` });
  };
  if (!given.every((word) => isUtf8(word))) refuse("EILSEQ", "on Windows a command is text, and this is not UTF-8");
  const launch = Buffer.isBuffer(command)
    ? throughShell(words[0].trimEnd(), refuse)
    : direct(words, setup, syscall, refuse);
  if (launch.line.length > LONGEST_LINE) throw new IOError("E2BIG", syscall, { path: launch.name });
  return launch;
}

type Refuse = (code: string, why: string) => never;

/** `/d` leaves out the commands in the registry, and with `/s` exactly the outer quotes are taken off. */
function throughShell(line: string, refuse: Refuse): Launch {
  if (line.includes("\n")) refuse("EINVAL", "cmd.exe would drop all but its first line; join the lines with &");
  const chosen = variable("ComSpec") ?? "";
  const usual = path.join(variable("SystemRoot") ?? "C:\\Windows", "System32", "cmd.exe");
  const program = /[\\/]cmd\.exe$/i.test(chosen) ? path.normalize(chosen) : usual;
  return { program, line: `"${program}" /d /s /c "${line}"`, name: program };
}

function direct([name, ...args]: readonly string[], setup: CommandSetup, syscall: string, refuse: Refuse): Launch {
  const program = find(name, setup);
  if (program === undefined) throw new IOError("ENOENT", syscall, { path: name });
  if (BATCH_FILE.test(program)) {
    const advice = "give the command as a string";
    refuse("EINVAL", `it is a batch file, whose arguments cmd.exe would read as part of a command; ${advice}`);
  }
  // The first word has no escapes, and cmd.exe would read a slash in it as the start of an option.
  const first = name.replaceAll("/", "\\");
  return { program, line: [NEEDS_QUOTES.test(first) ? `"${first}"` : first, ...args.map(quoted)].join(" "), name };
}

/** Quotes a word by the rules of Microsoft's C library, in which backslashes are escapes only before a quote. */
function quoted(word: string): string {
  if (!NEEDS_QUOTES.test(word)) return word;
  return `"${word.replace(/(?<!\\)\\+(?="|$)/g, "$&$&").replaceAll('"', '\\"')}"`;
}

/** Finds a program. The system's own search would see only the main thread's `PATH`. */
function find(name: string, { cwd, env }: CommandSetup): string | undefined {
  if (name === "") return undefined;
  const here = variable("NoDefaultCurrentDirectoryInExePath") === undefined ? ["."] : [];
  const listed = (variable("PATH", env)?.match(/(?:"[^"]*"|[^;"])+/g) ?? []).map((directory) =>
    directory.replaceAll('"', ""),
  );
  const endings = path.extname(name) === "" ? ENDINGS : ["", ...ENDINGS];
  return (/[\\/:]/.test(name) ? ["."] : [...here, ...listed])
    .flatMap((directory) => endings.map((ending) => path.resolve(String(cwd ?? "."), directory, name + ending)))
    .find(isRegularFile);
}
