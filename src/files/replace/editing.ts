// The steps around the lock of an edit. Waiting for the lock itself is for the caller.
import { IOError } from "../../base/errors";
import { isWindows } from "../../sys/native";
import type { Path } from "../../sys/paths";
import { destinationOf, type FileDestination } from "./destination";
import type { Steps } from "../../sys/steps";

/** The files that an edit in this thread has locked. */
const locked = new Set<string>();

/** Throws unless `path` is a regular file that the user may write. Ask before the open, and again under the lock. */
export function* destinationToEdit(path: Path): Steps<FileDestination> {
  const destination = yield* destinationOf(path);
  const { name } = destination;
  if (destination.kind !== "file") {
    const reason = "cannot be edited, because it is a device, a pipe or a descriptor; use readText and writeText";
    throw new IOError("EINVAL", "open", { path: name, reason });
  }
  if (!destination.old) throw new IOError("ENOENT", "open", { path: name });
  return destination;
}

/** Comes before the open, and lasts until the function that it returns is called. Only Windows has to wait here. */
export function* takeTurn(path: Path, signal?: AbortSignal): Steps<() => void> {
  if (!isWindows) return () => {};
  const { place, name } = yield* destinationToEdit(path);
  const turns = require("../../sys/windows/turns") as typeof import("../../sys/windows/turns");
  return yield* turns.takeTurn(place.path.toString(), signal, () => deadlock(name));
}

/** Notes that this thread has the file's lock, until the function that is returned is called. */
export function noteLock(destination: FileDestination): () => void {
  const identity = identityOf(destination);
  locked.add(identity);
  return () => void locked.delete(identity);
}

/** To be called before a wait that blocks the thread, which could then never give up a lock of its own. */
export function refuseOwnLock(destination: FileDestination): void {
  if (locked.has(identityOf(destination))) deadlock(destination.name);
}

function deadlock(path: string): never {
  const reason = "this program is editing it already, and would wait for itself for ever (EDEADLK)";
  throw new IOError("EDEADLK", "flock", { path, reason });
}

function identityOf({ old }: FileDestination): string {
  return `${old?.dev}:${old?.ino}`;
}
