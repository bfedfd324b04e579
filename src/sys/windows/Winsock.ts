// One Winsock socket, and its transfers, with the results that they have under POSIX.
import { constants } from "node:os";
import { IOError } from "../../base/errors";
import { nap } from "../nap";
import { foreign } from "../native";
import { POLLERR, POLLHUP, POLLIN, POLLOUT, POLLPRI } from "../pollEvents";
import { MSG_DONTWAIT, SOCK_STREAM } from "../sockets/constants";
import type { Output } from "../sockets/Output";
import { type Handle, lastError, POINTER_SIZE, putPointer } from "./win32";

const SOCKET_ERROR = -1;
const FIONBIO = 0x8004667e;
/** The offsets in `fd_set`, whose array may have any length. */
const FD_SET = { fd_count: 0, fd_array: POINTER_SIZE };
const LONGEST_WAIT = 2 ** 31 - 1;

/** Where the name of an error, without its `WSA`, is not the one that POSIX has for the same cause. */
const CODES: Readonly<Record<string, string | undefined>> = {
  EWOULDBLOCK: "EAGAIN",
  ESHUTDOWN: "EPIPE",
  EOPNOTSUPP: "ENOTSUP",
  EHOSTDOWN: "EHOSTUNREACH",
  EPFNOSUPPORT: "EAFNOSUPPORT",
  ESOCKTNOSUPPORT: "EPROTONOSUPPORT",
};

export const winsock = <Result = number>(prototype: string): ((...args: unknown[]) => Result) =>
  foreign<Result>("ws2_32.dll", prototype);

const c = {
  close: winsock("int __stdcall closesocket(intptr_t)"),
  control: winsock("int __stdcall ioctlsocket(intptr_t, uint32_t, void *)"),
  sendto: winsock("int __stdcall sendto(intptr_t, void *, int, int, void *, int)"),
  recvfrom: winsock("int __stdcall recvfrom(intptr_t, void *, int, int, void *, void *)"),
  select: winsock("int __stdcall select(int, void *, void *, void *, void *)"),
};

/** The POSIX name of a Winsock error number. */
export function codeOfNumber(number: number): string {
  const [name] = Object.entries(constants.errno).find(([, value]) => value === number) ?? ["WSAEIO"];
  const code = name.replace(/^WSA/, "");
  return CODES[code] ?? (code in constants.errno ? code : "EIO");
}

/** Returns the result of a call, unless it says that the call has failed. */
export function check(syscall: string, result: number): number {
  if (result === SOCKET_ERROR) throw new IOError(codeOfNumber(lastError()), syscall);
  return result;
}

export class Winsock {
  /** How many descriptors stand for it. */
  descriptors = 0;
  /** Set from a non-blocking `connect` until that is known to have succeeded. */
  isConnecting = false;
  /** Winsock cannot be asked this. */
  private isBlocking = true;

  constructor(
    readonly handle: Handle,
    readonly type: number,
  ) {}

  /** Returns whether calls wait, and changes that if `on` is given. */
  blocking(on?: boolean): boolean {
    const was = this.isBlocking;
    if (on === !was) this.setBlocking(on);
    return was;
  }

  setBlocking(on: boolean): void {
    check("ioctlsocket", c.control(this.handle, FIONBIO, Uint32Array.of(on ? 0 : 1)));
    this.isBlocking = on;
  }

  send(bytes: Uint8Array, flags: number, to?: Buffer): number | undefined {
    const result = this.transfer(flags, (own) =>
      c.sendto(this.handle, bytes, bytes.length, own, to ?? null, to?.length ?? 0),
    );
    if (typeof result === "number") return result;
    // Windows says this after it has written to a peer that had closed.
    if (result === "ECONNABORTED") throw new IOError("EPIPE", "send");
    return this.failUnlessWaiting(result, "send");
  }

  receive(room: Uint8Array, flags: number, sender?: Output): number | undefined {
    const result = this.transfer(flags, (own) =>
      c.recvfrom(this.handle, room, room.length, own, sender?.memory ?? null, sender?.length ?? null),
    );
    if (result === 0 && room.length > 0 && this.wasReset()) throw new IOError("ECONNRESET", "recv");
    if (typeof result === "number") return result;
    // The start of a longer datagram has been stored.
    if (result === "EMSGSIZE") return room.length;
    // The socket has been shut down for reading.
    if (result === "EPIPE") return 0;
    return this.failUnlessWaiting(result, "recv");
  }

  /** A `read` or `write` on one of its descriptors. */
  move(syscall: "read" | "write", bytes: Uint8Array): number {
    const count = syscall === "read" ? this.receive(bytes, 0) : this.send(bytes, 0);
    if (count === undefined) throw new IOError("EAGAIN", syscall);
    return count;
  }

  /** False while a `connect` is under way, and after it has failed. */
  hasFinishedConnecting(): boolean {
    if (this.isConnecting) pollSockets([{ socket: this, events: POLLOUT }], 0);
    return !this.isConnecting;
  }

  close(): void {
    c.close(this.handle);
  }

  /** Wine may report a reset to a read as a normal end. It does report it to a write, even one of no bytes. */
  private wasReset(): boolean {
    if (this.type !== SOCK_STREAM) return false;
    return this.transfer(MSG_DONTWAIT, () => c.sendto(this.handle, Buffer.alloc(1), 0, 0, null, 0)) === "ECONNRESET";
  }

  /** Makes the call with the flags that Winsock knows. Returns its count, or the name of its error. */
  private transfer(flags: number, call: (flags: number) => number): number | string {
    const wasBlocking = (flags & MSG_DONTWAIT) !== 0 && this.blocking(false);
    const count = call(flags & ~MSG_DONTWAIT);
    const result = count === SOCKET_ERROR ? codeOfNumber(lastError()) : count;
    if (wasBlocking) this.setBlocking(true);
    return result;
  }

  /** Throws the error of a transfer, unless it only says that the call would have to wait. */
  private failUnlessWaiting(code: string, syscall: string): undefined {
    if (code === "EAGAIN") return undefined;
    if (code === "ECONNRESET" && this.type !== SOCK_STREAM) throw new IOError("ECONNREFUSED", syscall);
    // Under POSIX a transfer waits for a connection that is being made.
    if (code === "ENOTCONN" && this.isConnecting) {
      const [events] = pollSockets([{ socket: this, events: POLLOUT }], 0);
      if (!(events & POLLERR)) return undefined;
    }
    throw new IOError(code, syscall);
  }
}

/** Waits as `poll` does. `WSAPoll` is not used, because before Windows 10 2004 it misses a failed `connect`. */
export function pollSockets(requests: readonly { socket: Winsock; events: number }[], milliseconds: number): number[] {
  const setOf = (isWanted: (socket: Winsock, events: number) => boolean): Buffer =>
    packSet(requests.filter(({ socket, events }) => isWanted(socket, events)).map(({ socket }) => socket.handle));
  const sets = [
    setOf((_, events) => (events & POLLIN) !== 0),
    setOf((_, events) => (events & POLLOUT) !== 0),
    setOf((socket, events) => (events & POLLPRI) !== 0 || socket.isConnecting),
  ];
  // `select` refuses three empty sets.
  if (sets.every((set) => set.length === FD_SET.fd_array)) {
    nap(milliseconds);
    return requests.map(() => 0);
  }
  const limit = Math.ceil(Math.min(milliseconds, LONGEST_WAIT));
  check("select", c.select(0, ...sets, Int32Array.of(limit / 1000, (limit % 1000) * 1000)));
  const [readable, writable, exceptional] = sets.map(unpackSet);
  return requests.map(({ socket, events }) => {
    const { handle } = socket;
    if (writable.has(handle) || readable.has(handle)) socket.isConnecting &&= exceptional.has(handle);
    if (exceptional.has(handle) && socket.isConnecting) return POLLERR | POLLHUP | (events & (POLLIN | POLLOUT));
    const input = (readable.has(handle) ? POLLIN : 0) | (exceptional.has(handle) ? POLLPRI : 0);
    return events & (input | (writable.has(handle) ? POLLOUT : 0));
  });
}

function packSet(handles: readonly Handle[]): Buffer {
  const distinct = [...new Set(handles)];
  const set = Buffer.alloc(FD_SET.fd_array + distinct.length * POINTER_SIZE);
  set.writeUInt32LE(distinct.length, FD_SET.fd_count);
  distinct.forEach((handle, index) => putPointer(set, FD_SET.fd_array + index * POINTER_SIZE, handle));
  return set;
}

function unpackSet(set: Buffer): Set<Handle> {
  const length = set.readUInt32LE(FD_SET.fd_count);
  return new Set(Array.from({ length }, (_, index) => set.readUInt32LE(FD_SET.fd_array + index * POINTER_SIZE)));
}
