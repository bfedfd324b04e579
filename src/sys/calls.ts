// The system calls that node:fs lacks. Callers never learn which addon served one.
import { F_SETFD, FD_CLOEXEC } from "./constants";
import { codeOf } from "./errors";
import { lazily } from "./lazily";
import { fsExt, isMacOS, isWindows, libc, systemCall } from "./native";

const F_DUPFD_CLOEXEC = isMacOS ? 67 : process.platform === "freebsd" ? 17 : 1030;
const O_CLOEXEC = process.platform === "freebsd" ? 0x100000 : 0x80000;
const FIRST_ORDINARY_DESCRIPTOR = 3;
// Where a long has 32 bits, only the function with the suffix takes a 64-bit offset.
const LSEEK = process.arch === "arm" || process.arch === "ia32" ? "lseek64" : "lseek";

const c = {
  lseek: systemCall(`int64_t ${LSEEK}(int, int64_t, int)`),
  flock: systemCall("int flock(int, int)"),
  fcntl: systemCall("int fcntl(int, int, ...)"),
  ioctl: systemCall("int ioctl(int, unsigned long, ...)"),
  dup2: systemCall("int dup2(int, int)"),
  pipe: systemCall("int pipe(void *)"),
  pipe2: systemCall("int pipe2(void *, int)"),
  close: libc("int close(int)"),
};

const windows = lazily(() => require("./windows") as typeof import("./windows"));

export function lseek(fd: number, offset: number, whence: number): number {
  const addon = fsExt();
  if (addon) return addon.seekSync(fd, offset, whence);
  return isWindows ? windows().lseek(fd, offset, whence) : c.lseek(fd, offset, whence);
}

export function flock(fd: number, operation: number): void {
  const addon = fsExt();
  if (!addon) return isWindows ? windows().flock(fd, operation) : void c.flock(fd, operation);
  for (;;) {
    try {
      return addon.flockSync(fd, operation);
    } catch (error) {
      if (codeOf(error) !== "EINTR") throw error;
    }
  }
}

/** The kernel decides how much it writes, so it gets a copy with room to spare, never the caller's own memory. */
const ARGUMENT_ROOM = 16384;

/** Calls `fcntl` or `ioctl`. What the kernel writes into an array argument is copied back. */
export function control(call: "fcntl" | "ioctl", fd: number, request: number, argument: number | Uint8Array): number {
  if (typeof argument === "number") return c[call](fd, request, "long", argument);
  const roomy = Buffer.alloc(argument.length + ARGUMENT_ROOM);
  roomy.set(argument);
  const result = c[call](fd, request, "void *", roomy);
  argument.set(roomy.subarray(0, argument.length));
  return result;
}

/** A copy of `fd` that commands do not inherit. */
export function dup(fd: number): number {
  return control("fcntl", fd, F_DUPFD_CLOEXEC, FIRST_ORDINARY_DESCRIPTOR);
}

export function dup2(from: number, to: number): void {
  c.dup2(from, to);
}

/** The reading and the writing end of a pipe that commands do not inherit. */
export function pipe(): [number, number] {
  const ends = new Int32Array(2);
  if (isMacOS) {
    c.pipe(ends);
    for (const fd of ends) control("fcntl", fd, F_SETFD, FD_CLOEXEC);
  } else {
    c.pipe2(ends, O_CLOEXEC);
  }
  return [ends[0], ends[1]];
}

/** Closes through the C library, and says whether that went well. */
export function close(fd: number): boolean {
  return c.close(fd) === 0;
}
