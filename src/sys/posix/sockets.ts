// The socket calls of Linux and macOS.
import { constants } from "node:os";
import { errorCode, IOError } from "../../base/errors";
import { F_SETFD, FD_CLOEXEC } from "../constants";
import { isMacOS, koffi, lastErrorCode, libc, POINTER_SIZE } from "../native";
import { MSG_DONTWAIT, MSG_NOSIGNAL, SO_ERROR, SOL_SOCKET } from "../sockets/constants";
import { Output } from "../sockets/Output";
import type { SocketCalls } from "../sockets/SocketCalls";
import { calls as descriptors, forNodeFs } from "./descriptors";

/** macOS has no such flag, so `prepare` sets the descriptor's own. */
const SOCK_CLOEXEC = isMacOS ? 0 : 0x80000;
/** Only macOS has this option. */
const SO_NOSIGPIPE = 0x1022;
const EAI_SYSTEM = isMacOS ? 11 : -11;

const c = {
  socket: libc("int socket(int, int, int)"),
  socketpair: libc("int socketpair(int, int, int, void *)"),
  bind: libc("int bind(int, void *, int)"),
  listen: libc("int listen(int, int)"),
  connect: libc("int connect(int, void *, int)"),
  accept: libc("int accept(int, void *, void *)"),
  accept4: libc("int accept4(int, void *, void *, int)"),
  shutdown: libc("int shutdown(int, int)"),
  sendto: libc("intptr_t sendto(int, void *, size_t, int, void *, int)"),
  recvfrom: libc("intptr_t recvfrom(int, void *, size_t, int, void *, void *)"),
  getsockname: libc("int getsockname(int, void *, void *)"),
  getpeername: libc("int getpeername(int, void *, void *)"),
  getsockopt: libc("int getsockopt(int, int, int, void *, void *)"),
  setsockopt: libc("int setsockopt(int, int, int, void *, int)"),
  describe: libc<string>("const char *gai_strerror(int)"),
};

export const calls: SocketCalls = {
  socket: (family, type, protocol) => prepare(check("socket", c.socket(family, type | SOCK_CLOEXEC, protocol))),

  socketpair(family, type, protocol) {
    const ends = new Int32Array(2);
    check("socketpair", c.socketpair(family, type | SOCK_CLOEXEC, protocol, ends));
    return [prepare(ends[0]), prepare(ends[1])];
  },

  bind: (fd, address) => void check("bind", c.bind(fd, address, address.length)),

  listen: (fd, queue) => void check("listen", c.listen(fd, queue)),

  connect: (fd, address) => void check("connect", c.connect(fd, address, address.length)),

  connectError(fd) {
    const value = new Output(4);
    calls.getsockopt(fd, SOL_SOCKET, SO_ERROR, value);
    const [number] = new Int32Array(value.memory.buffer);
    return number === 0 ? undefined : errorCode(number);
  },

  accept(fd, { memory, length }) {
    if (!isMacOS) return prepare(check("accept", c.accept4(fd, memory, length, SOCK_CLOEXEC)));
    const accepted = prepare(check("accept", c.accept(fd, memory, length)));
    // On macOS it inherits O_NONBLOCK.
    descriptors.blocking(accepted, true);
    return accepted;
  },

  shutdown: (fd, how) => void check("shutdown", c.shutdown(fd, how)),

  send(fd, bytes, flags, to) {
    // On macOS a send waits for room in spite of MSG_DONTWAIT.
    const wasBlocking = isMacOS && (flags & MSG_DONTWAIT) !== 0 && descriptors.blocking(fd, false);
    try {
      return countOf("send", c.sendto(fd, bytes, bytes.length, flags | MSG_NOSIGNAL, to ?? null, to?.length ?? 0));
    } finally {
      if (wasBlocking) descriptors.blocking(fd, true);
    }
  },

  receive(fd, room, flags, sender) {
    const count = c.recvfrom(fd, room, room.length, flags, sender?.memory ?? null, sender?.length ?? null);
    // With MSG_TRUNC, Linux returns the length of the whole datagram.
    return countOf("recv", Math.min(count, room.length));
  },

  getsockname: (fd, { memory, length }) => void check("getsockname", c.getsockname(fd, memory, length)),

  getpeername: (fd, { memory, length }) => void check("getpeername", c.getpeername(fd, memory, length)),

  getsockopt: (fd, level, name, { memory, length }) =>
    void check("getsockopt", c.getsockopt(fd, level, name, memory, length)),

  setsockopt: (fd, level, name, value) => void check("setsockopt", c.setsockopt(fd, level, name, value, value.length)),

  millisecondsIn(value) {
    const { buffer } = Uint8Array.from(value);
    const [seconds, microseconds] = POINTER_SIZE === 8 ? new BigInt64Array(buffer) : new Int32Array(buffer);
    // On macOS the microseconds have 32 bits, and padding follows them.
    return Number(seconds) * 1000 + Number(BigInt.asIntN(32, BigInt(microseconds))) / 1000;
  },

  getaddrinfo: libc("int getaddrinfo(const char *, const char *, void *, _Out_ void **)"),
  freeaddrinfo: libc("void freeaddrinfo(void *)"),
  getnameinfo: libc("int getnameinfo(void *, int, void *, int, void *, int, int)"),

  lookupFailure(status) {
    if (status === EAI_SYSTEM) throw new IOError(lastErrorCode(), "getaddrinfo");
    return c.describe(status);
  },
};

/** Returns the result of a call, unless it is -1. */
function check(syscall: string, result: number): number {
  if (result === -1) throw new IOError(lastErrorCode(), syscall);
  return result;
}

/** Like `check`, but gives undefined for EAGAIN, which is too common to pay for an error. */
function countOf(syscall: string, result: number): number | undefined {
  return result === -1 && koffi().errno() === constants.errno.EAGAIN ? undefined : check(syscall, result);
}

/** Makes a new socket fit for use, and returns its descriptor. */
function prepare(fd: number): number {
  if (isMacOS) {
    descriptors.control("fcntl", fd, F_SETFD, FD_CLOEXEC);
    // Older versions ignore MSG_NOSIGNAL. This fails only if the peer has already gone.
    c.setsockopt(fd, SOL_SOCKET, SO_NOSIGPIPE, Int32Array.of(1), 4);
  }
  return forNodeFs(fd);
}
