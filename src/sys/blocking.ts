// The forms of the blocking system calls that are used while signals have handlers. Each waits in a way that a signal
// can interrupt, and makes the call itself only when it will not block.
import fs from "node:fs";
import { codeOf } from "../base/errors";
import { lazily } from "../base/lazily";
import { F_SETLK, F_SETLKW, LOCK_NB } from "./constants";
import type { Descriptor } from "./Descriptor";
import { yieldToSignalsIfDue } from "./interruptions";
import { isWindows } from "./native";
import type { SystemPath } from "./paths";
import { descriptorCalls } from "./platform";
import { POLLIN, POLLOUT } from "./pollEvents";
import { OPEN_FILE_LOCKS } from "./recordLocks";
import { retry, waitFor } from "./wait";

/** The least that a pipe has room for when `poll` says that it is writable. */
export const PIPE_BUF = process.platform === "linux" ? 4096 : 512;
/** A terminal promises less. */
const TERMINAL_ROOM = 256;

const posix = lazily(() => require("./posix/blocking") as typeof import("./posix/blocking"));

function mayBlock({ nonBlocking, kind }: Descriptor): boolean {
  // A console of Windows echoes only during a read, so `windows/console.ts` interrupts the read itself.
  return !nonBlocking && (kind === "pipe" || kind === "socket" || (kind === "device" && !isWindows));
}

/** Returns when a read will not block. */
export function awaitInput(descriptor: Descriptor): void {
  yieldToSignalsIfDue();
  if (mayBlock(descriptor)) waitFor(descriptor.fd, POLLIN);
}

/** Calls `write` with as much of `length` as will not block, and returns its count. It may throw EAGAIN. */
export function writeWhatFits(descriptor: Descriptor, length: number, write: (length: number) => number): number {
  if (!mayBlock(descriptor)) return write(length);
  if (isWindows) return withoutBlocking(descriptor.fd, () => write(length));
  // O_NONBLOCK would not do, since other processes that write to the same pipe would get it too.
  waitFor(descriptor.fd, POLLOUT);
  if (descriptor.kind === "device") return write(Math.min(length, TERMINAL_ROOM));
  const mayTakeMore = length > PIPE_BUF && descriptor.kind === "pipe" && process.platform === "linux";
  return write(Math.min(length, (mayTakeMore && posix().capacityIfEmpty(descriptor.fd)) || PIPE_BUF));
}

/** Windows does not reliably tell how much room a pipe has. */
function withoutBlocking(fd: number, write: () => number): number {
  let wasBlocking = false;
  try {
    wasBlocking = descriptorCalls().blocking(fd, false);
  } catch (error) {
    // The handle lacks the right to change its mode, so the write has to block.
    if (codeOf(error) === undefined) throw error;
  }
  try {
    return write();
  } finally {
    if (wasBlocking) descriptorCalls().blocking(fd, true);
  }
}

/** `flock`, without LOCK_NB. */
export function flock(fd: number, operation: number): void {
  const attempt = (): void => descriptorCalls().flock(fd, operation | LOCK_NB);
  takeLock(attempt, () => posix().flock(fd, operation));
}

/** `fcntl`, with any request. */
export function fcntl(fd: number, request: number, argument: number | Uint8Array): number {
  const immediate =
    request === F_SETLKW ? F_SETLK : request === OPEN_FILE_LOCKS.F_OFD_SETLKW && OPEN_FILE_LOCKS.F_OFD_SETLK;
  if (!immediate || typeof argument === "number") return descriptorCalls().control("fcntl", fd, request, argument);
  const attempt = (): unknown => descriptorCalls().control("fcntl", fd, immediate, argument);
  takeLock(attempt, () => posix().lockRecords(fd, request, argument));
  return 0;
}

/** A wait in the kernel is better where it can be interrupted: it ends at once, and it detects deadlocks. */
function takeLock(attempt: () => unknown, waitInKernel: () => void): void {
  const succeeds = (): true | undefined => {
    try {
      attempt();
      return true;
    } catch (error) {
      if (codeOf(error) !== "EAGAIN" && (isWindows || codeOf(error) !== "EACCES")) throw error;
      return undefined;
    }
  };
  if (succeeds()) return;
  if (!isWindows && posix().missesNoSignal()) waitInKernel();
  else retry(succeeds);
}

/** Opens a FIFO, which waits for the other end. */
export function openFifo(path: SystemPath, flags: number, permissions: number): number {
  return posix().open(path, flags, permissions);
}

export function isFifo(path: SystemPath): boolean {
  if (isWindows) return false;
  try {
    return fs.statSync(path, { throwIfNoEntry: false })?.isFIFO() ?? false;
  } catch {
    // The open reports it.
    return false;
  }
}
