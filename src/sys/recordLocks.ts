// The files on which this thread has taken `fcntl` locks. Closing any descriptor of such a file drops them all.
import fs from "node:fs";
import { F_SETLK, F_SETLKW } from "./constants";

/** The requests for locks that belong to the open file and not to the process. */
export const OPEN_FILE_LOCKS =
  process.platform === "darwin" ? { F_OFD_SETLK: 90, F_OFD_SETLKW: 91 } : { F_OFD_SETLK: 37, F_OFD_SETLKW: 38 };

export const LOCKING_REQUESTS = [F_SETLK, F_SETLKW, OPEN_FILE_LOCKS.F_OFD_SETLK, OPEN_FILE_LOCKS.F_OFD_SETLKW];

/** For each descriptor through which records have been locked, the device and inode of its file. */
const lockers = new Map<object, string | undefined>();

export function addLocker(holder: { fd: number }): void {
  lockers.set(holder, fileIdentity(holder.fd));
}

export function removeLocker(holder: object): void {
  lockers.delete(holder);
}

export function hasRecordLocks(fd: number): boolean {
  return lockers.size > 0 && [...lockers.values()].includes(fileIdentity(fd));
}

/** The device and inode of an open file, or `undefined` if `fd` is not open. */
export function fileIdentity(fd: number): string | undefined {
  try {
    const { dev, ino } = fs.fstatSync(fd, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}
