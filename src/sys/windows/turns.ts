// A lock on a file's name, which edits take before they open the file. Where an open file cannot be renamed over, an edit
// that waited with the file open would stop the edit before it, and `flock` has to be given up before the rename.
import { createHash } from "node:crypto";
import { closeHandle, failure, kernel, lastError, wide } from "./win32";

const ERROR_ACCESS_DENIED = 5;
const ERROR_ALREADY_EXISTS = 183;

const createEvent = kernel("intptr_t __stdcall CreateEventW(void *, int, int, void *)");

/**
 * Locks the real name `path`, and returns the function that unlocks it, or `undefined` if it is taken. The lock belongs to
 * whoever creates a named event, which the system removes with its last handle, even after a crash.
 */
export function tryToLockName(path: string): (() => void) | undefined {
  const name = `Global\\perlio-edit-${createHash("sha256").update(path.toUpperCase()).digest("hex")}`;
  const event = createEvent(null, 0, 0, wide(name));
  const error = lastError();
  if (event === 0 && error !== ERROR_ACCESS_DENIED) throw failure("flock");
  if (event === 0) return undefined;
  if (error !== ERROR_ALREADY_EXISTS) return () => void closeHandle(event);
  closeHandle(event);
  return undefined;
}
