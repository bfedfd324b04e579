// The calls of a replacement that differ from system to system.
import { O_RDONLY } from "../../sys/constants";
import { lazily } from "../../base/lazily";
import { isWindows } from "../../sys/native";
import type { SystemPath } from "../../sys/paths";
import { call, type Steps, tolerating } from "../../sys/steps";

const windows = lazily(() => require("../../sys/windows/replacing") as typeof import("../../sys/windows/replacing"));

/**
 * Gives the name `to` to the file `from`, with no moment at which `to` names nothing. `beforeRetry` is for a system that
 * refuses while either file is open.
 */
export function renameOver(from: SystemPath, to: SystemPath, name: string, beforeRetry?: () => Steps): Steps {
  const rename = (): Steps => call(name, "rename", from, to);
  return isWindows ? windows().persistInRenaming(from, to, rename, beforeRetry) : rename();
}

/** Keeps from the new file `to` those who are kept from `from` by more than its owner and its mode. */
export function* copyProtection(from: SystemPath, to: SystemPath): Steps {
  if (isWindows) yield* windows().copyAccessList(from, to);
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
