// Explains why a script that exists fails to start with ENOENT.
import fs from "node:fs";
import { codeOf, IOError, Refusal } from "../../base/errors";
import { O_NONBLOCK, O_RDONLY } from "../constants";

const LONGEST_FIRST_LINE = 512;

/** The error for the script at `path`, if its `#!` line names an interpreter. `name` is what errors call the script. */
export function missingInterpreter(path: Buffer, name: string, syscall: string): IOError | undefined {
  const [, interpreter, carriageReturn] = /^#![ \t]*([^ \t\r\n]+)(\r?)/.exec(startOf(path)) ?? [];
  if (interpreter === undefined) return undefined;
  if (!carriageReturn) {
    const reason = `cannot be run, because its #! line names ${interpreter}, which could not be started (ENOENT)`;
    return new IOError("ENOENT", syscall, { path: name, reason });
  }
  const cause = `its #! line ends in CRLF, so the system looks for "${interpreter}\\r"`;
  const reason = `cannot be run, because ${cause}; save it with LF line ends (ENOENT)`;
  return new Refusal("ENOENT", syscall, { path: name, reason });
}

function startOf(path: Buffer): string {
  let fd: number | undefined;
  try {
    fd = fs.openSync(path, O_RDONLY | O_NONBLOCK);
    const buffer = Buffer.alloc(LONGEST_FIRST_LINE);
    return buffer.toString("utf8", 0, fs.readSync(fd, buffer, 0, buffer.length, 0));
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return "";
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}
