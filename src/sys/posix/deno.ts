// Makes up for two ways in which Deno's node:fs is not Node's.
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

/** It refuses a number that it did not give out, so the open file moves from `fd` to one that it did. */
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

/** Its `writeSync` goes on after a short write, and if it then fails, does not say how far it got. */
export function writeOnce(fd: number, bytes: Uint8Array, offset: number, length: number): number {
  try {
    if (hasAddon) return c.write(fd, bytes.subarray(offset), length);
  } catch (error) {
    if (codeOf(error) !== "ENOSYS") throw error;
    hasAddon = false;
  }
  return fs.writeSync(fd, bytes, offset, length);
}
