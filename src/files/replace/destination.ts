// Finds out what a path that is to get new contents leads to: a file, a device or a descriptor.
import type { BigIntStats } from "node:fs";
import { O_WRONLY } from "../../sys/constants";
import { IOError } from "../../base/errors";
import { nameInErrors, type Path, systemPath, type SystemPath } from "../../sys/paths";
import { Place } from "./places";
import { call, EXACTLY, FORBIDDEN, type Steps, tolerating } from "../../sys/steps";

const MOST_LINKS = 40;
/** The mode of `access` that asks for write permission. */
export const W_OK = 2;
/** The real names of the folders whose entries are descriptors. */
const DESCRIPTORS = /^(?:\/dev|(\/proc\/\d+)(?:\/task\/\d+)?)\/fd\/$/;

/** A regular file, or a name that nothing has yet. */
export interface FileDestination {
  kind: "file";
  /** What errors call it. */
  name: string;
  /** Where its symbolic links lead. */
  place: Place;
  /** The file that is there now. */
  old: BigIntStats | undefined;
  /** Set if the program has that file open: closes it, if it is in the way of the rename. It may be run again. */
  closeOld?: () => Steps;
}

/** Only a regular file is replaced. A device or a FIFO is opened by `path`, and `fd` is written and left open. */
export type Destination =
  | FileDestination
  | { kind: "in place"; name: string; path: SystemPath }
  | { kind: "descriptor"; name: string; fd: number };

/** Throws for a directory, and for a file that the user may not write. Nothing is changed. */
export function* destinationOf(given: Path): Steps<Destination> {
  const path = systemPath(given);
  const name = nameInErrors(path);
  const first = yield* tolerating(["ENOENT"], call(name, "lstat", path, EXACTLY));
  // The system follows a link before we do, since it may refuse to, as for another user's link in /tmp.
  const old = first?.isSymbolicLink() ? yield* tolerating(["ENOENT"], call(name, "stat", path, EXACTLY)) : first;
  if (old?.isDirectory()) throw new IOError("EISDIR", "open", { path: name });

  let place = Place.of(path);
  for (let links = 0; ; links++) {
    if (place.entry === "") throw new IOError(name === "" ? "ENOENT" : "EISDIR", "open", { path: name });
    if (links > MOST_LINKS) throw new IOError("ELOOP", "open", { path: name });
    place = yield* anchor(place, name);
    const descriptors = /^\d{1,9}$/.test(place.entry) ? DESCRIPTORS.exec(place.folder) : null;
    if (descriptors) {
      const isOurs = !descriptors[1] || descriptors[1] === (yield* ownFolderInProc(name));
      return isOurs ? { kind: "descriptor", name, fd: Number(place.entry) } : { kind: "in place", name, path };
    }
    const entry = links === 0 ? first : yield* tolerating(["ENOENT"], call(name, "lstat", place.path, EXACTLY));
    if (!entry?.isSymbolicLink()) break;
    place = place.follow(yield* call(name, "readlink", place.path, { encoding: "buffer" }));
  }
  if (old && !old.isFile()) return { kind: "in place", name, path };
  if (old) yield* tolerating(["ENOENT", "ETXTBSY"], checkWritable(place.path, name));
  return { kind: "file", name, place, old };
}

/**
 * Whether `fd` is still the file at `path`. Ask once it is locked: whoever had the lock before may have replaced the
 * file, and then it is the new one that must be locked.
 */
export function* isStillAt(fd: number, path: SystemPath, name: string): Steps<boolean> {
  const locked = yield* call(name, "fstat", fd, EXACTLY);
  const current = yield* tolerating(["ENOENT"], call(name, "stat", path, EXACTLY));
  return current?.dev === locked.dev && current.ino === locked.ino;
}

/** The process may have another number in /proc than `process.pid`, if it is in a namespace. */
function* ownFolderInProc(name: string): Steps<string> {
  const real = yield* tolerating([FORBIDDEN], call(name, "realpath", "/proc/self", "buffer"));
  return real?.toString() ?? `/proc/${process.pid}`;
}

/** A missing folder fails as it would in `open`. */
function* anchor(place: Place, name: string): Steps<Place> {
  const anchored = yield* tolerating(["ENOENT"], place.anchored(name));
  if (!anchored) throw new IOError("ENOENT", "open", { path: name });
  return anchored;
}

/** `rename` checks only the directory's permissions, and would replace a read-only file. */
function* checkWritable(path: SystemPath, name: string): Steps {
  // `access` answers for the real user. `open` is always right, but the `close` drops the program's fcntl locks.
  const isRealUser = process.getuid?.() === process.geteuid?.() && process.getgid?.() === process.getegid?.();
  if (isRealUser) yield* call(name, "access", path, W_OK);
  else yield* call(name, "close", yield* call(name, "open", path, O_WRONLY, 0));
}
