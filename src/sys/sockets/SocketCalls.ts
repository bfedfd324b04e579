// What `posix/sockets.ts` and `windows/sockets.ts` each provide. A socket is a descriptor that node:fs takes and that
// commands do not inherit. An address is the bytes of a `struct sockaddr`. A failure is thrown with its POSIX `code`,
// and a call that a signal interrupts fails with EINTR.
import { lazily } from "../../base/lazily";
import { isWindows } from "../native";
import type { Output } from "./Output";

export interface SocketCalls {
  socket(family: number, type: number, protocol: number): number;
  socketpair(family: number, type: number, protocol: number): [number, number];
  bind(fd: number, address: Buffer): void;
  listen(fd: number, queue: number): void;
  /** On a non-blocking socket, fails with EINPROGRESS if the connection is still being made. */
  connect(fd: number, address: Buffer): void;
  /** The name of the error that ended a non-blocking `connect`, if there is one. */
  connectError(fd: number): string | undefined;
  /** The new socket is blocking, whatever the listening one is. */
  accept(fd: number, peer: Output): number;
  shutdown(fd: number, how: number): void;
  /** Returns the count, or undefined for EAGAIN. It takes `MSG_DONTWAIT` on every system, and never raises SIGPIPE. */
  send(fd: number, bytes: Uint8Array, flags: number, to?: Buffer): number | undefined;
  /** Like `send`. The part of a datagram that does not fit is dropped. */
  receive(fd: number, room: Uint8Array, flags: number, sender?: Output): number | undefined;
  getsockname(fd: number, address: Output): void;
  getpeername(fd: number, address: Output): void;
  getsockopt(fd: number, level: number, name: number, value: Output): void;
  setsockopt(fd: number, level: number, name: number, value: Uint8Array): void;
  /** The milliseconds in the value of `SO_RCVTIMEO` or `SO_SNDTIMEO`. */
  millisecondsIn(value: Buffer): number;
  /** Has the arguments and the result of C's function, as do the next two. */
  getaddrinfo(...args: unknown[]): number;
  freeaddrinfo(...args: unknown[]): void;
  getnameinfo(...args: unknown[]): number;
  /** Says in words why `getaddrinfo` has just returned `status`. */
  lookupFailure(status: number): string;
}

export const socketCalls = lazily((): SocketCalls =>
  isWindows
    ? (require("../windows/sockets") as typeof import("../windows/sockets")).calls
    : (require("../posix/sockets") as typeof import("../posix/sockets")).calls,
);
