// Renames a file over another on Windows, where a handle on either file can be in the way.
import { toNamespacedPath } from "node:path";
import { IOError } from "../../base/errors";
import { foreignStep } from "../foreignSteps";
import { hasKoffi } from "../native";
import type { SystemPath } from "../paths";
import { pause, type Steps } from "../steps";
import { INVALID_HANDLE, KERNEL, POINTER_SIZE, SHARE_ALL, wide } from "./win32";

/** From <windows.h>. */
export const WINDOWS_RENAMING = {
  DELETE: 0x10000,
  OPEN_EXISTING: 3,
  FileRenameInfoEx: 22,
  FILE_RENAME_FLAG_REPLACE_IF_EXISTS: 1,
  FILE_RENAME_FLAG_POSIX_SEMANTICS: 2,
} as const;

const C = WINDOWS_RENAMING;
const FILE_RENAME_INFO = { Flags: 0, FileNameLength: 2 * POINTER_SIZE, FileName: 2 * POINTER_SIZE + 4 };

/** What a rename fails with while a handle, such as a virus scanner's, is open on either file. */
const IN_USE = ["EPERM", "EACCES", "EBUSY"];
const PATIENCE_MILLISECONDS = 2000;
const LONGEST_PAUSE_MILLISECONDS = 50;

export const createFile = foreignStep(
  KERNEL,
  "intptr_t __stdcall CreateFileW(void *, uint32_t, uint32_t, void *, uint32_t, uint32_t, void *)",
);

const c = {
  set: foreignStep(KERNEL, "int __stdcall SetFileInformationByHandle(intptr_t, int, void *, uint32_t)"),
  close: foreignStep(KERNEL, "int __stdcall CloseHandle(intptr_t)"),
};

/** A path as the system takes it, whatever its length. */
export function widePath(path: SystemPath): Buffer {
  return wide(toNamespacedPath(path.toString()));
}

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

/** Returns whether it worked. It does on NTFS if every open handle allows deleting, as Node's do. */
function* renameOverOpenFile(from: SystemPath, to: SystemPath): Steps<boolean> {
  const file = yield* createFile(widePath(from), C.DELETE, SHARE_ALL, null, C.OPEN_EXISTING, 0, null);
  if (file === INVALID_HANDLE) return false;
  const name = widePath(to);
  const request = Buffer.concat([Buffer.alloc(FILE_RENAME_INFO.FileName), name, Buffer.alloc(POINTER_SIZE)]);
  request.writeUInt32LE(
    C.FILE_RENAME_FLAG_REPLACE_IF_EXISTS | C.FILE_RENAME_FLAG_POSIX_SEMANTICS,
    FILE_RENAME_INFO.Flags,
  );
  request.writeUInt32LE(name.length - 2, FILE_RENAME_INFO.FileNameLength);
  const result = yield* c.set(file, C.FileRenameInfoEx, request, request.length);
  yield* c.close(file);
  return result !== 0;
}
