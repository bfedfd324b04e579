// The two calls of a replacement that differ from system to system.
import { O_RDONLY } from "../constants";
import { isWindows } from "../native";
import { call, type Steps, type SystemPath, tolerating } from "../steps";

/** Gives the name `to` to the file `from`, with no moment at which `to` names nothing. */
export function* renameOver(from: SystemPath, to: SystemPath, name: string): Steps {
  yield* call(name, "rename", from, to);
}

/** Puts a folder's names on the disk. That cannot be asked on every file system, nor of a folder that may not be read. */
export function* syncFolder(folder: SystemPath, name: string): Steps {
  const fd = isWindows ? undefined : yield* tolerating(["EACCES"], call(name, "open", folder, O_RDONLY, 0));
  if (fd === undefined) return;
  try {
    yield* tolerating(["EINVAL", "ENOTSUP", "ENOSYS"], call(name, "fsync", fd));
  } finally {
    yield* tolerating("any", call(name, "close", fd));
  }
}
