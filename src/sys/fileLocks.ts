// The descriptors through which this thread holds `flock` locks.
import { fileIdentity } from "./recordLocks";

type Holder = { readonly fd: number };

const KEY = Symbol.for("perlio.fileLocks");
const shared = process as unknown as Record<symbol, Set<Holder> | undefined>;

export function noteFileLock(holder: Holder, isHeld: boolean): void {
  if (isHeld) {
    // All copies of the package share the set, since a lock that one of them holds blocks the others.
    shared[KEY] ??= new Set();
    shared[KEY].add(holder);
  } else {
    shared[KEY]?.delete(holder);
  }
}

/** Whether this thread has locked the file that `fd` is open on, through any descriptor. */
export function hasFileLock(fd: number): boolean {
  const identity = fileIdentity(fd);
  return identity !== undefined && [...(shared[KEY] ?? [])].some((holder) => fileIdentity(holder.fd) === identity);
}
