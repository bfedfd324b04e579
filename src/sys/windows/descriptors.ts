// Seeking and locking go through fs-ext where it was built, and through koffi elsewhere and in workers.
import { LOCK_EX, LOCK_NB, LOCK_UN } from "../constants";
import { IOError } from "../errors";
import { foreign, fsExt, missing } from "../native";
import type { DescriptorCalls } from "../System";

const KERNEL = "kernel32.dll";
const LOCKFILE_FAIL_IMMEDIATELY = 1;
const LOCKFILE_EXCLUSIVE_LOCK = 2;
const WHOLE_FILE = 0xffff0000;
const OVERLAPPED_SIZE = 32;
const CODES: Readonly<Record<number, string | undefined>> = { 6: "EBADF", 33: "EAGAIN", 132: "ESPIPE" };

const handleOf = foreign<number>(null, "intptr_t uv_get_osfhandle(int)");
const lastError = foreign<number>(KERNEL, "uint32_t __stdcall GetLastError()");
const setPointer = foreign<number>(KERNEL, "int __stdcall SetFilePointerEx(intptr_t, int64_t, void *, uint32_t)");
const lock = foreign<number>(
  KERNEL,
  "int __stdcall LockFileEx(intptr_t, uint32_t, uint32_t, uint32_t, uint32_t, void *)",
);
const unlock = foreign<number>(KERNEL, "int __stdcall UnlockFileEx(intptr_t, uint32_t, uint32_t, uint32_t, void *)");

function check(syscall: string, call: () => number): void {
  lastError(); // Finding the function would itself change the last error, so that is done first.
  if (call() === 0) throw new IOError(CODES[lastError()] ?? "EINVAL", syscall);
}

function lseek(fd: number, offset: number, whence: number): number {
  const addon = fsExt();
  if (addon) return addon.seekSync(fd, offset, whence);
  const position = new BigInt64Array(1);
  check("lseek", () => setPointer(handleOf(fd), offset, position, whence));
  return Number(position[0]);
}

function flock(fd: number, operation: number): void {
  const addon = fsExt();
  if (addon) return addon.flockSync(fd, operation);
  const handle = handleOf(fd);
  // Locks pile up on Windows, where flock replaces one with the next.
  unlock(handle, 0, WHOLE_FILE, 0, Buffer.alloc(OVERLAPPED_SIZE));
  if (operation & LOCK_UN) return;
  const flags =
    (operation & LOCK_EX ? LOCKFILE_EXCLUSIVE_LOCK : 0) | (operation & LOCK_NB ? LOCKFILE_FAIL_IMMEDIATELY : 0);
  check("flock", () => lock(handle, flags, 0, WHOLE_FILE, 0, Buffer.alloc(OVERLAPPED_SIZE)));
}

export const calls: DescriptorCalls = {
  lseek,
  flock,
  control: (call) => missing(call)(),
  blocking: missing("fcntl"),
  dup: missing("dup"),
  dup2: missing("dup2"),
  pipe: missing("pipe"),
  unwatch: () => {},
};
