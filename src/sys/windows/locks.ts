// `flock`. A lock of Windows is on a range of bytes, which it keeps other handles from. So only one byte is locked: the
// last of those that Perl and fs-ext lock, which makes the three exclude each other and leaves the contents free.
import { LOCK_EX, LOCK_NB, LOCK_SH, LOCK_UN } from "../constants";
import { IOError } from "../../base/errors";
import { holdings } from "../holds";
import { fsExt, hasKoffi } from "../native";
import { check, descriptorOf, failure, type Handle, handleOf, INVALID_HANDLE, kernel, rightsOf } from "./win32";
import { FILE_READ_DATA, FILE_WRITE_DATA, POINTER_SIZE, SHARE_ALL } from "./win32";

const LOCKED_BYTE = 0xfffe_ffffn;
/** Plus `LOCK_SH` or `LOCK_EX`: a byte past any file, whose shared lock notes what a handle and its copies hold. */
const NOTES = 1n << 62n;
const FAIL_IMMEDIATELY = 1;
const EXCLUSIVE = 2;
const GENERIC_READ = 0x80000000;
const OVERLAPPED = { size: 3 * POINTER_SIZE + 8, Offset: 2 * POINTER_SIZE };

const c = {
  lock: kernel("int __stdcall LockFileEx(intptr_t, uint32_t, uint32_t, uint32_t, uint32_t, void *)"),
  unlock: kernel("int __stdcall UnlockFileEx(intptr_t, uint32_t, uint32_t, uint32_t, void *)"),
  reopen: kernel("intptr_t __stdcall ReOpenFile(intptr_t, uint32_t, uint32_t, uint32_t)"),
};

/** Locks pile up on Windows, where `flock` replaces one with the next, and keeps one that is asked for again. */
export function flock(fd: number, operation: number): void {
  const kind = operation & ~LOCK_NB;
  if (kind !== LOCK_SH && kind !== LOCK_EX && kind !== LOCK_UN) throw new IOError("EINVAL", "flock");
  const addon = !hasKoffi() && fsExt();
  if (addon) {
    // Its lock covers the contents too.
    addon.flockSync(fd, LOCK_UN);
    return kind === LOCK_UN ? undefined : addon.flockSync(fd, operation);
  }
  const handle = lockable(fd);
  const held = [LOCK_SH, LOCK_EX].find((one) => c.unlock(handle, 0, 1, 0, at(NOTES + BigInt(one))));
  if (held !== kind) {
    c.unlock(handle, 0, 1, 0, at(LOCKED_BYTE));
    if (kind === LOCK_UN) return;
    const flags = (kind === LOCK_EX ? EXCLUSIVE : 0) | (operation & LOCK_NB ? FAIL_IMMEDIATELY : 0);
    check("flock", c.lock(handle, flags, 0, 1, 0, at(LOCKED_BYTE)));
  }
  c.lock(handle, FAIL_IMMEDIATELY, 0, 1, 0, at(NOTES + BigInt(kind)));
}

/** A handle that may only append cannot lock. The library opens none by choice, but it may be given one. */
function lockable(fd: number): Handle {
  const handle = handleOf(fd, "flock");
  const holding = holdings[fd];
  if (!holding || rightsOf(handle) & (FILE_READ_DATA | FILE_WRITE_DATA)) return handle;
  if (holding.reader === undefined) {
    const second = c.reopen(handle, GENERIC_READ, SHARE_ALL, 0);
    if (second === INVALID_HANDLE) throw failure("flock");
    holding.reader = descriptorOf(second, "flock");
  }
  return handleOf(holding.reader, "flock");
}

/** An `OVERLAPPED` with this offset. */
function at(offset: bigint): Buffer {
  const overlapped = Buffer.alloc(OVERLAPPED.size);
  overlapped.writeBigUInt64LE(offset, OVERLAPPED.Offset);
  return overlapped;
}
