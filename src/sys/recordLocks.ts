// The files on which this thread has taken `fcntl` locks. Closing any descriptor of such a file drops them all.
import fs from "node:fs";
import { F_SETLK, F_SETLKW } from "./constants";

/** With Linux's two for locks that belong to the open file. */
export const LOCKING_REQUESTS = [F_SETLK, F_SETLKW, 37, 38];

/** The identity of the file of each holder through which records have been locked. */
const lockers = new Map<object, string | undefined>();

export function addLocker(holder: { fd: number }): void {
  lockers.set(holder, identity(holder.fd));
}

export function removeLocker(holder: object): void {
  lockers.delete(holder);
}

export function hasRecordLocks(fd: number): boolean {
  return lockers.size > 0 && [...lockers.values()].includes(identity(fd));
}

function identity(fd: number): string | undefined {
  try {
    const { dev, ino } = fs.fstatSync(fd, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}
