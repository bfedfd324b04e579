// The steps of a replacement that only Windows needs.
import { toNamespacedPath } from "node:path";
import { IOError } from "../../base/errors";
import { foreign, foreignInPool, hasKoffi } from "../native";
import type { SystemPath } from "../paths";
import { pause, perform, type Steps } from "../steps";
import { INVALID_HANDLE, KERNEL, POINTER_SIZE, SHARE_ALL, wide } from "./win32";

/** What a rename fails with while a handle, such as a virus scanner's, is open on either file. */
const IN_USE = ["EPERM", "EACCES", "EBUSY"];
const PATIENCE_MILLISECONDS = 2000;
const LONGEST_PAUSE_MILLISECONDS = 50;
const DELETE = 0x10000;
const OPEN_EXISTING = 3;
const FILE_RENAME_INFO_EX = 22;
const REPLACE_IF_EXISTS = 1;
const POSIX_SEMANTICS = 2;
const DACL_SECURITY_INFORMATION = 4;
/** An access list has at most 64 KiB. */
const SECURITY_SIZE = 0x10100;

/** A call of the system as a step. */
function step(library: string, prototype: string): (...args: unknown[]) => Steps<number> {
  const [now, later] = [foreign<number>(library, prototype), foreignInPool<number>(library, prototype)];
  return (...args) => perform({ now: () => now(...args), later: () => later(...args) });
}

const c = {
  open: step(KERNEL, "intptr_t __stdcall CreateFileW(void *, uint32_t, uint32_t, void *, uint32_t, uint32_t, void *)"),
  set: step(KERNEL, "int __stdcall SetFileInformationByHandle(intptr_t, int, void *, uint32_t)"),
  close: step(KERNEL, "int __stdcall CloseHandle(intptr_t)"),
  getSecurity: step("advapi32.dll", "int __stdcall GetFileSecurityW(void *, uint32_t, void *, uint32_t, void *)"),
  setSecurity: step("advapi32.dll", "int __stdcall SetFileSecurityW(void *, uint32_t, void *)"),
};

const widePath = (path: SystemPath): Buffer => wide(toNamespacedPath(path.toString()));

/** Runs `rename`, and while a file is in use tries again for a short time. `beforeRetry` may end that by throwing. */
export function* persistInRenaming(
  from: SystemPath,
  to: SystemPath,
  rename: () => Steps,
  beforeRetry?: () => Steps,
): Steps {
  const deadline = performance.now() + PATIENCE_MILLISECONDS;
  for (let wait = 0; ; wait = Math.min(2 * wait + 1, LONGEST_PAUSE_MILLISECONDS)) {
    try {
      return yield* rename();
    } catch (error) {
      if (!(error instanceof IOError) || !IN_USE.includes(error.code)) throw error;
      if (hasKoffi() && (yield* renameOverOpenFile(from, to))) return;
      if (performance.now() > deadline) throw error;
    }
    if (wait > 0) yield* pause(wait);
    if (beforeRetry) yield* beforeRetry();
  }
}

/** Says whether it worked, as it does on NTFS if every handle allows deleting, which Node's do. They keep the old file. */
function* renameOverOpenFile(from: SystemPath, to: SystemPath): Steps<boolean> {
  const file = yield* c.open(widePath(from), DELETE, SHARE_ALL, null, OPEN_EXISTING, 0, null);
  if (file === INVALID_HANDLE) return false;
  // FILE_RENAME_INFO: flags, a folder's handle, the length of the name, and the name.
  const name = widePath(to);
  const request = Buffer.concat([Buffer.alloc(2 * POINTER_SIZE + 4), name, Buffer.alloc(POINTER_SIZE)]);
  request.writeUInt32LE(REPLACE_IF_EXISTS | POSIX_SEMANTICS);
  request.writeUInt32LE(name.length - 2, 2 * POINTER_SIZE);
  const result = yield* c.set(file, FILE_RENAME_INFO_EX, request, request.length);
  yield* c.close(file);
  return result !== 0;
}

/** Gives `to` the access list of `from`, where the file system has those. Otherwise it keeps that of its folder. */
export function* copyAccessList(from: SystemPath, to: SystemPath): Steps {
  const wanted = hasKoffi() ? yield* accessListOf(from) : undefined;
  if (!wanted || (yield* accessListOf(to))?.equals(wanted)) return;
  yield* c.setSecurity(widePath(to), DACL_SECURITY_INFORMATION, wanted);
}

function* accessListOf(path: SystemPath): Steps<Buffer | undefined> {
  const list = Buffer.alloc(SECURITY_SIZE);
  const result = yield* c.getSecurity(widePath(path), DACL_SECURITY_INFORMATION, list, list.length, Buffer.alloc(4));
  return result === 0 ? undefined : list;
}
