// Edits of one file take turns before they open it. Where an open file cannot be renamed over, one that waited with the
// file open would stop the edit before it, and the lock has to be given up before the rename.
import { createHash } from "node:crypto";
import { hasKoffi } from "../native";
import { pause, perform, type Steps } from "../steps";
import { closeHandle, failure, kernel, lastError, wide } from "./win32";

const ERROR_ACCESS_DENIED = 5;
const ERROR_ALREADY_EXISTS = 183;
const LONGEST_PAUSE_MILLISECONDS = 32;

const createEvent = kernel("intptr_t __stdcall CreateEventW(void *, int, int, void *)");

/** The files whose turn this thread has. */
const ours = new Set<string>();

/**
 * Waits for the turn at the file whose real name is `path`, and returns the function that ends it. `deadlock` is called
 * in place of a wait that would block this thread while it has the turn itself.
 */
export function* takeTurn(path: string, signal: AbortSignal | undefined, deadlock: () => never): Steps<() => void> {
  if (!hasKoffi()) return () => {};
  const name = `Global\\perlio-edit-${createHash("sha256").update(path.toUpperCase()).digest("hex")}`;
  for (let wait = 1; ; wait = Math.min(2 * wait, LONGEST_PAUSE_MILLISECONDS)) {
    signal?.throwIfAborted();
    if (ours.has(name)) yield* perform<void>({ now: deadlock, later: () => Promise.resolve() });
    const end = tryFor(name);
    if (end) return end;
    // Two that always tried at once could go on seeing each other.
    yield* pause(1 + Math.random() * wait);
  }
}

/** The turn goes to whoever makes the named object, which the system removes with its last handle, even after a crash. */
function tryFor(name: string): (() => void) | undefined {
  const event = createEvent(null, 0, 0, wide(name));
  const error = lastError();
  if (event === 0 && error !== ERROR_ACCESS_DENIED) throw failure("flock");
  if (event === 0) return undefined;
  if (error === ERROR_ALREADY_EXISTS) return void closeHandle(event);
  ours.add(name);
  return () => void (ours.delete(name) && closeHandle(event));
}
