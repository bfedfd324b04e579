// Who holds each descriptor, so that it is closed once, and by its last holder.
import fs from "node:fs";
import type { Descriptor } from "./Descriptor";
import { leave } from "./threads";

export const LAST_STANDARD = 2;

/** What this thread knows of an open number. */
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

/** What STDIN, STDOUT and STDERR have open, which need not be on their own numbers. See `standard.ts`. */
export const standardUsers: (Descriptor | undefined)[] = [];

export function hold(fd: number): Holding {
  const holding = (holdings[fd] ??= { count: 0, isFromNode: false, isCounted: false, reader: undefined });
  holding.count++;
  return holding;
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
 * Closes a number that may or may not have come from `fs.open`. If it has, a worker must close it through Node, or Node
 * closes it again at the end. If it has not, Node warns for no reason.
 */
export function closeForeign(fd: number): void {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    fs.closeSync(fd);
  } finally {
    process.emitWarning = emitWarning;
  }
}
