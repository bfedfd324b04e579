// The calls that give a finished file its name. In each function, `name` is what errors call the file.
import { lazily } from "../../base/lazily";
import { O_RDONLY } from "../../sys/constants";
import { Descriptor } from "../../sys/Descriptor";
import { isWindows } from "../../sys/native";
import type { SystemPath } from "../../sys/paths";
import { call, EXACTLY, FORBIDDEN, hasCode, pause, run, type Steps, succeeding } from "../../sys/steps";
import { tolerating, UNSUPPORTED } from "../../sys/steps";
import { syncIfPossible } from "../transfers";
import { tryToLock } from "./locking";
import type { Place } from "./places";

const windows = lazily(() => require("../../sys/windows/replacing") as typeof import("../../sys/windows/replacing"));

/** What `link` fails with on a file system without hard links. EISDIR is libuv's name for it on Windows. */
const NO_LINKS = ["EPERM", "EACCES", "EINVAL", "EISDIR", "EMLINK", FORBIDDEN, ...UNSUPPORTED];
const PAUSE_MILLISECONDS = 5;

/**
 * Gives the name `to` to the file `from`, with no moment at which `to` names nothing. `beforeRetry` is for a system that
 * refuses while either file is open.
 */
export function renameOver(from: SystemPath, to: SystemPath, name: string, beforeRetry?: () => Steps): Steps {
  const rename = (): Steps => call(name, "rename", from, to);
  return isWindows ? windows().persistInRenaming(from, to, rename, beforeRetry) : rename();
}

/** Gives the name `to` to the file `from`, or returns `false` if that name is taken. `from` may keep its old name too. */
export function* publishIfMissing(from: SystemPath, to: Place, name: string): Steps<boolean> {
  try {
    // Unlike `rename`, `link` replaces nothing.
    return yield* succeeding(["EEXIST"], call(name, "link", from, to.path));
  } catch (error) {
    if (!hasCode(error, NO_LINKS)) throw error;
  }
  // On Windows an edit has a lock on the name already.
  if (isWindows) return yield* renameIfMissing(from, to, name);
  const folder = Descriptor.open(to.folderPath, O_RDONLY, 0);
  try {
    while (!tryToLock(folder)) yield* pause(PAUSE_MILLISECONDS);
    // This is synchronous in both halves, so that no other edit in this thread can find the directory locked.
    return run(renameIfMissing(from, to, name));
  } finally {
    folder.release();
  }
}

function* renameIfMissing(from: SystemPath, to: Place, name: string): Steps<boolean> {
  if (yield* tolerating(["ENOENT"], call(name, "lstat", to.path, EXACTLY))) return false;
  yield* renameOver(from, to.path, name);
  return true;
}

/** Puts a directory's names on the disk. That is not possible on Windows, nor for a directory that may not be read. */
export function* syncFolder(folder: SystemPath, name: string): Steps {
  if (isWindows) return;
  const fd = yield* tolerating(["EACCES", FORBIDDEN], call(name, "open", folder, O_RDONLY, 0));
  if (fd === undefined) return;
  try {
    yield* syncIfPossible(name, fd);
  } finally {
    yield* tolerating("any", call(name, "close", fd));
  }
}
