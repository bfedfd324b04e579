// The calls on descriptors that node:fs lacks. Each goes through fs-ext where that has it, and otherwise through koffi.
import fs from "node:fs";
import { F_GETFL, F_SETFD, F_SETFL, FD_CLOEXEC, O_NONBLOCK } from "../constants";
import { codeOf } from "../../base/errors";
import { fsExt, isMacOS, isMainThread, libc, systemCall } from "../native";
import { isDeno } from "../../base/runtime";
import type { DescriptorCalls } from "../System";

export const F_DUPFD_CLOEXEC = isMacOS ? 67 : process.platform === "freebsd" ? 17 : 1030;
export const O_CLOEXEC = isMacOS ? 0x1000000 : process.platform === "freebsd" ? 0x100000 : 0x80000;
const EPOLL_CTL_DEL = 2;
const FIRST_ORDINARY_DESCRIPTOR = 3;
// Where a long has 32 bits, only the function with the suffix takes a 64-bit offset.
const LSEEK = process.arch === "arm" || process.arch === "ia32" ? "lseek64" : "lseek";
const ARGUMENT_ROOM = 16384;

const c = {
  lseek: systemCall(`int64_t ${LSEEK}(int, int64_t, int)`),
  flock: systemCall("int flock(int, int)"),
  fcntl: systemCall("int fcntl(int, int, ...)"),
  ioctl: systemCall("int ioctl(int, unsigned long, ...)"),
  dup2: systemCall("int dup2(int, int)"),
  dup3: systemCall("int dup3(int, int, int)"),
  close: libc("int close(int)"),
  pipe: systemCall("int pipe(void *)"),
  pipe2: systemCall("int pipe2(void *, int)"),
  mainLoop: libc<bigint>("void *uv_default_loop()"),
  epollOf: libc("int uv_backend_fd(void *)"),
  changeEpoll: libc("int epoll_ctl(int, int, int, void *)"),
};

export const calls: DescriptorCalls = {
  lseek(fd, offset, whence) {
    const addon = fsExt();
    return addon ? addon.seekSync(fd, offset, whence) : c.lseek(fd, offset, whence);
  },

  flock(fd, operation) {
    const addon = fsExt();
    if (!addon) return void c.flock(fd, operation);
    for (;;) {
      try {
        return addon.flockSync(fd, operation);
      } catch (error) {
        if (codeOf(error) !== "EINTR") throw error;
      }
    }
  },

  control(call, fd, request, argument) {
    if (typeof argument === "number") return c[call](fd, request, "long", argument);
    return withRoom(argument, (copy) => c[call](fd, request, "void *", copy));
  },

  blocking(fd, on) {
    const flags = calls.control("fcntl", fd, F_GETFL, 0);
    const was = (flags & O_NONBLOCK) === 0;
    if (on === !was) calls.control("fcntl", fd, F_SETFL, flags ^ O_NONBLOCK);
    return was;
  },

  dup: (fd) => forNodeFs(calls.control("fcntl", fd, F_DUPFD_CLOEXEC, FIRST_ORDINARY_DESCRIPTOR)),

  dup2: (from, to) => void c.dup2(from, to),

  pipe() {
    const ends = new Int32Array(2);
    if (isMacOS) {
      c.pipe(ends);
      for (const fd of ends) calls.control("fcntl", fd, F_SETFD, FD_CLOEXEC);
    } else {
      c.pipe2(ends, O_CLOEXEC);
    }
    const adopt = isDeno || isMainThread() ? forNodeFs : closedWithWorker;
    return [adopt(ends[0]), adopt(ends[1])];
  },

  // libuv takes a descriptor out of epoll only at its next event, and by number, so it would then spin for ever.
  unwatch(fd) {
    if (process.platform === "linux") c.changeEpoll(c.epollOf(c.mainLoop()), EPOLL_CTL_DEL, fd, null);
  },
};

/** The kernel decides how much it writes, so `call` gets a larger copy of `argument`, which is then copied back. */
export function withRoom(argument: Uint8Array, call: (copy: Buffer) => number): number {
  const copy = Buffer.alloc(argument.length + ARGUMENT_ROOM);
  copy.set(argument);
  const result = call(copy);
  argument.set(copy.subarray(0, argument.length));
  return result;
}

/** Makes a descriptor from the C library usable with node:fs. Its number may change. */
export function forNodeFs(fd: number): number {
  return isDeno ? (require("./deno") as typeof import("./deno")).adopt(fd) : fd;
}

/**
 * Moves `fd` to a number that `fs.open` gave out, since Node closes only those when a worker is terminated. A pipe that
 * stayed open would keep its command waiting for ever.
 */
function closedWithWorker(fd: number): number {
  let tracked: number;
  try {
    tracked = fs.openSync("/dev/null", "r");
  } catch {
    // No number is free, or the permission model forbids it. The pipe works all the same.
    return fd;
  }
  if (isMacOS) {
    c.dup2(fd, tracked);
    calls.control("fcntl", tracked, F_SETFD, FD_CLOEXEC);
  } else {
    c.dup3(fd, tracked, O_CLOEXEC);
  }
  c.close(fd);
  return tracked;
}
