// Who holds each descriptor, so that it is closed once, and by its last holder.
import fs from "node:fs";
import type { Descriptor } from "./Descriptor";
import { leave } from "./threads";

export const LAST_STANDARD = 2;

/** This thread's record of an open descriptor. */
export interface Holding {
  count: number;
  /** Whether `fs.open` made it for this library. */
  isFromNode: boolean;
  /** Whether this thread is counted among those that hold it. See `threads.ts`. */
  isCounted: boolean;
  /** A second descriptor, to read a write-only file. Closing it any sooner would drop the file's `fcntl` locks. */
  reader: number | undefined;
}

export const holdings: (Holding | undefined)[] = [];

/** The descriptors of STDIN, STDOUT and STDERR. After a redirection their numbers need not be 0, 1 and 2. */
export const standardUsers: (Descriptor | undefined)[] = [];

/** What else to do when a descriptor that did not come from `fs.open` is closed. Sockets on Windows need it. */
export const closers = new Map<number, () => void>();

export const standardUse = {
  /** Called when the standard number `fd` has got another user, or has lost its last hold. `process` sets it. */
  onChange: (_fd: number): void => {},
};

export function hold(fd: number): Holding {
  holdings[fd] ??= { count: 0, isFromNode: false, isCounted: false, reader: undefined };
  holdings[fd].count++;
  return holdings[fd];
}

/** Gives up one hold on `fd`, and closes it if that was the last. `closeOwn` closes one that `fs.open` made. */
export function release(fd: number, closeOwn = fs.closeSync): void {
  const isFromNode = holdings[fd]?.isFromNode;
  if (!letGo(fd)) return;
  if (fd <= LAST_STANDARD) standardUse.onChange(fd);
  else if (isFromNode) closeOwn(fd);
  else closeForeign(fd);
}

/** Gives up one hold, and says whether the number is now to be closed. */
export function letGo(fd: number): boolean {
  const holding = holdings[fd];
  if (!holding || --holding.count > 0) return false;
  holdings[fd] = undefined;
  closeReader(holding);
  return !holding.isCounted || leave(fd);
}

export function closeReader(holding: Holding): void {
  const { reader } = holding;
  holding.reader = undefined;
  try {
    if (reader !== undefined) fs.closeSync(reader);
  } catch {
    // Nothing was written through it.
  }
}

/**
 * Closes a descriptor that may not have come from `fs.open`. A worker must still close it through Node, which would
 * otherwise close it again when the worker ends. Node's warning about a descriptor that it does not know is suppressed.
 */
export function closeForeign(fd: number): void {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    fs.closeSync(fd);
  } finally {
    process.emitWarning = emitWarning;
    closers.get(fd)?.();
    closers.delete(fd);
  }
}
