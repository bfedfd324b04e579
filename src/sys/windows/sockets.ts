// The socket calls of Windows. A descriptor owns a copy of the socket's handle, because closing a descriptor calls
// `CloseHandle`, and a socket also needs `closesocket`.
import { codeOf, errorNumber, IOError } from "../../base/errors";
import { lazily } from "../../base/lazily";
import { closeForeign } from "../holds";
import { ipv4Address } from "../sockets/sockaddr";
import { AF_INET, AF_UNIX, SO_ERROR, SOCK_DGRAM, SOCK_STREAM, SOL_SOCKET } from "../sockets/constants";
import { Output } from "../sockets/Output";
import type { SocketCalls } from "../sockets/SocketCalls";
import { addSocket, socketAt } from "./socketTable";
import { descriptorOf, duplicate, type Handle, kernel } from "./win32";
import { check, codeOfNumber, Winsock, winsock } from "./Winsock";

const WINSOCK_VERSION = 0x202;
/** More than a `WSADATA` needs. */
const STARTUP_ROOM = 512;
const WSA_FLAG_NO_HANDLE_INHERIT = 0x80;
const HANDLE_FLAG_INHERIT = 1;
const SIO_UDP_CONNRESET = 0x9800000c;
const WSATRY_AGAIN = 11002;
const LOOPBACK = [127, 0, 0, 1];

const c = {
  startup: winsock("int __stdcall WSAStartup(uint16_t, void *)"),
  socket: winsock("intptr_t __stdcall WSASocketW(int, int, int, void *, uint32_t, uint32_t)"),
  control: winsock(
    "int __stdcall WSAIoctl(intptr_t, uint32_t, void *, uint32_t, void *, uint32_t, void *, void *, void *)",
  ),
  bind: winsock("int __stdcall bind(intptr_t, void *, int)"),
  listen: winsock("int __stdcall listen(intptr_t, int)"),
  connect: winsock("int __stdcall connect(intptr_t, void *, int)"),
  accept: winsock("intptr_t __stdcall accept(intptr_t, void *, void *)"),
  shutdown: winsock("int __stdcall shutdown(intptr_t, int)"),
  getsockname: winsock("int __stdcall getsockname(intptr_t, void *, void *)"),
  getpeername: winsock("int __stdcall getpeername(intptr_t, void *, void *)"),
  getsockopt: winsock("int __stdcall getsockopt(intptr_t, int, int, void *, void *)"),
  setsockopt: winsock("int __stdcall setsockopt(intptr_t, int, int, void *, int)"),
  getaddrinfo: winsock("int __stdcall getaddrinfo(const char *, const char *, void *, _Out_ void **)"),
  setHandleFlags: kernel("int __stdcall SetHandleInformation(intptr_t, uint32_t, uint32_t)"),
};

const startWinsock = lazily(() => c.startup(WINSOCK_VERSION, Buffer.alloc(STARTUP_ROOM)));

export const calls: SocketCalls = {
  socket(family, type, protocol) {
    startWinsock();
    // It is not overlapped, so that a command that is given the socket can use it as a file.
    const handle = check("socket", c.socket(family, type, protocol, null, 0, WSA_FLAG_NO_HANDLE_INHERIT));
    const socket = new Winsock(handle, type);
    reportRefusals(socket, false);
    return descriptorFor(socket, "socket");
  },

  // Windows has no such call, so the pair is connected over the loopback interface.
  socketpair(family, type, protocol) {
    if (family !== AF_UNIX) throw new IOError("EAFNOSUPPORT", "socketpair");
    if (protocol !== 0 || (type !== SOCK_STREAM && type !== SOCK_DGRAM)) {
      throw new IOError("EPROTONOSUPPORT", "socketpair");
    }
    const opened = new Set<number>();
    const openOne = (): number => {
      const fd = calls.socket(AF_INET, type, 0);
      opened.add(fd);
      calls.bind(fd, ipv4Address(LOOPBACK, 0));
      return fd;
    };
    try {
      const pair = (type === SOCK_STREAM ? connectStreams : connectDatagrams)(openOne(), openOne());
      for (const fd of pair) opened.delete(fd);
      return pair;
    } finally {
      for (const fd of opened) closeForeign(fd);
    }
  },

  bind: (fd, address) => void check("bind", c.bind(handleAt(fd), address, address.length)),

  listen: (fd, queue) => void check("listen", c.listen(handleAt(fd), queue)),

  connect(fd, address) {
    const socket = winsockAt(fd);
    reportRefusals(socket, true);
    try {
      check("connect", c.connect(socket.handle, address, address.length));
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      socket.isConnecting = true;
      throw new IOError("EINPROGRESS", "connect");
    }
  },

  connectError(fd) {
    const value = new Output(4);
    check("getsockopt", c.getsockopt(handleAt(fd), SOL_SOCKET, SO_ERROR, value.memory, value.length));
    const number = value.memory.readInt32LE();
    return number === 0 ? undefined : codeOfNumber(number);
  },

  accept(fd, { memory, length }) {
    const listener = winsockAt(fd);
    const socket = new Winsock(check("accept", c.accept(listener.handle, memory, length)), listener.type);
    c.setHandleFlags(socket.handle, HANDLE_FLAG_INHERIT, 0);
    const accepted = descriptorFor(socket, "accept");
    // It inherits the mode of the listening socket.
    socket.setBlocking(true);
    return accepted;
  },

  shutdown: (fd, how) => void check("shutdown", c.shutdown(handleAt(fd), how)),

  send: (fd, bytes, flags, to) => winsockAt(fd).send(bytes, flags, to),

  receive: (fd, room, flags, sender) => winsockAt(fd).receive(room, flags, sender),

  getsockname: (fd, { memory, length }) => void check("getsockname", c.getsockname(handleAt(fd), memory, length)),

  getpeername(fd, { memory, length }) {
    // Windows names the peer of a connection that is still being made, or has failed.
    if (!winsockAt(fd).hasFinishedConnecting()) throw new IOError("ENOTCONN", "getpeername");
    check("getpeername", c.getpeername(handleAt(fd), memory, length));
  },

  getsockopt(fd, level, name, { memory, length }) {
    check("getsockopt", c.getsockopt(handleAt(fd), level, name, memory, length));
    // Some flags come back as one byte. The three after it are still zero.
    if (length[0] === 1) length[0] = 4;
    // The number is to be the one that `errno` has for the same error.
    const number = level === SOL_SOCKET && name === SO_ERROR ? memory.readInt32LE() : 0;
    if (number !== 0) memory.writeInt32LE(errorNumber(codeOfNumber(number)));
  },

  setsockopt: (fd, level, name, value) =>
    void check("setsockopt", c.setsockopt(handleAt(fd), level, name, value, value.length)),

  millisecondsIn: (value) => value.readUInt32LE(),

  getaddrinfo(...args) {
    startWinsock();
    return c.getaddrinfo(...args);
  },
  freeaddrinfo: winsock("void __stdcall freeaddrinfo(void *)"),
  getnameinfo: winsock("int __stdcall getnameinfo(void *, int, void *, uint32_t, void *, uint32_t, int)"),

  lookupFailure: (status) =>
    status === WSATRY_AGAIN ? "Temporary failure in name resolution" : "Name or service not known",
};

function winsockAt(fd: number): Winsock {
  const socket = socketAt(fd);
  if (!socket) throw new IOError("ENOTSOCK", "socket");
  return socket;
}

function handleAt(fd: number): Handle {
  return winsockAt(fd).handle;
}

/** A new descriptor for `socket`, which is closed if there can be none. */
function descriptorFor(socket: Winsock, syscall: string): number {
  try {
    const fd = descriptorOf(duplicate(socket.handle, false, syscall), syscall);
    addSocket(fd, socket);
    return fd;
  } catch (error) {
    socket.close();
    throw error;
  }
}

/** Under POSIX, only a connected datagram socket learns that nobody listens. Windows would fail a server's next read. */
function reportRefusals({ handle, type }: Winsock, on: boolean): void {
  if (type !== SOCK_DGRAM) return;
  c.control(handle, SIO_UDP_CONNRESET, Uint32Array.of(on ? 1 : 0), 4, null, 0, new Uint32Array(1), null, null);
}

function addressOf(fd: number): Buffer {
  const address = new Output();
  calls.getsockname(fd, address);
  return address.bytes;
}

function connectStreams(client: number, listener: number): [number, number] {
  calls.listen(listener, 1);
  calls.connect(client, addressOf(listener));
  for (;;) {
    const peer = new Output();
    const accepted = calls.accept(listener, peer);
    if (peer.bytes.equals(addressOf(client))) return [client, accepted];
    // Another program has connected first.
    closeForeign(accepted);
  }
}

function connectDatagrams(first: number, second: number): [number, number] {
  calls.connect(first, addressOf(second));
  calls.connect(second, addressOf(first));
  return [first, second];
}
