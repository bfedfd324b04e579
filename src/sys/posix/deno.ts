// Works around two differences between Deno's node:fs and Node's.
import fs from "node:fs";
import { F_SETFD, FD_CLOEXEC } from "../constants";
import { codeOf } from "../../base/errors";
import { libc, systemCall } from "../native";

const c = {
  close: libc("int close(int)"),
  dup2: systemCall("int dup2(int, int)"),
  fcntl: systemCall("int fcntl(int, int, ...)"),
  write: systemCall("intptr_t write(int, void *, size_t)"),
};

/** Deno refuses a descriptor that it did not open. This moves the file on `fd` to one that it did, and returns that. */
export function adopt(fd: number): number {
  try {
    const known = fs.openSync("/dev/null", "r+");
    c.dup2(fd, known);
    c.fcntl(known, F_SETFD, "long", FD_CLOEXEC);
    return known;
  } finally {
    c.close(fd);
  }
}

let hasAddon = true;

/** One `write`. Deno's `writeSync` continues after a short write, and if it then fails, the count so far is lost. */
export function writeOnce(fd: number, bytes: Uint8Array, offset: number, length: number): number {
  try {
    if (hasAddon) return c.write(fd, bytes.subarray(offset), length);
  } catch (error) {
    if (codeOf(error) !== "ENOSYS") throw error;
    hasAddon = false;
  }
  return fs.writeSync(fd, bytes, offset, length);
}
