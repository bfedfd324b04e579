// Makes sockets and connects them. Every wait here goes through `wait.ts`, so that a signal can interrupt it.
import { codeOf, IOError } from "../../base/errors";
import { callSystem } from "../call";
import { activeWatcher } from "../interruptions";
import { descriptorCalls } from "../platform";
import { POLLIN, POLLOUT } from "../pollEvents";
import { retry, waitFor } from "../wait";
import { decodeAddress, nameOfAddress } from "./addresses";
import { familyOf } from "./sockaddr";
import { AF_UNIX } from "./constants";
import { Endpoint } from "./Endpoint";
import { Output } from "./Output";
import { socketCalls as calls } from "./SocketCalls";

/** After these errors of `accept`, a server waits for the next client: another process was quicker, or the client left. */
const NO_CLIENT = ["EAGAIN", "ECONNABORTED", "ECONNRESET", "EPROTO"];

/** The `Timeout` of a socket has passed. */
export class TimedOut extends IOError {}

/** `name` is what errors call the socket. */
export function createSocket(family: number, type: number, protocol: number, name: string): Endpoint {
  const fd = callSystem("socket", name, () => calls().socket(family, type, protocol));
  return Endpoint.fresh(fd, family, type, name);
}

export function createPair(family: number, type: number, protocol: number): Endpoint[] {
  const ends = callSystem("socketpair", "socket", () => calls().socketpair(family, type, protocol));
  return ends.map((fd) => Endpoint.fresh(fd, family, type, "socket"));
}

export function bind(endpoint: Endpoint, address: Buffer): void {
  endpoint.call("bind", (fd) => calls().bind(fd, address));
  const bound = decodeAddress(address);
  if ("path" in bound || bound.port !== 0) keepFromCollector(endpoint);
}

export function listen(endpoint: Endpoint, queue: number): void {
  endpoint.call("listen", (fd) => calls().listen(fd, queue));
  keepFromCollector(endpoint);
}

/** A script may hold a port only as a lock, and never use the handle again. The collector must not give it up. */
function keepFromCollector({ descriptor }: Endpoint): void {
  descriptor.lock = "file";
}

/** Connects, or fails with ETIMEDOUT. The socket is non-blocking meanwhile, so that the wait can be ended. */
export function connect(endpoint: Endpoint, address: Buffer, milliseconds: number): void {
  const deadline = performance.now() + milliseconds;
  const wasBlocking = endpoint.descriptor.blocking(false);
  const isConnected = retry(() => {
    try {
      return startConnecting(endpoint, address);
    } catch (error) {
      // Linux says so when the queue of a Unix socket is full, and has no event for when there is room again.
      if (codeOf(error) !== "EAGAIN" || familyOf(address) !== AF_UNIX) throw error;
      if (performance.now() >= deadline) throw timedOut(endpoint, "connect");
      return undefined;
    }
  });
  if (!isConnected && !finishConnecting(endpoint, deadline)) throw timedOut(endpoint, "connect");
  if (wasBlocking) endpoint.descriptor.blocking(true);
}

/** Begins to connect a non-blocking socket. Returns whether that has succeeded already. */
export function startConnecting(endpoint: Endpoint, address: Buffer): boolean {
  return endpoint.call("connect", (fd) => {
    try {
      calls().connect(fd, address);
      return true;
    } catch (error) {
      if (codeOf(error) !== "EINPROGRESS") throw error;
      return false;
    }
  });
}

/** Waits for the outcome of `startConnecting`, and throws if it is a failure. Returns false if the deadline passes. */
export function finishConnecting(endpoint: Endpoint, deadline: number): boolean {
  if (waitFor(endpoint.descriptor.fd, POLLOUT, deadline) === 0) return false;
  const code = endpoint.call("connect", (fd) => calls().connectError(fd));
  if (code !== undefined) throw endpoint.failure(code, "connect");
  return true;
}

/** The next client. With a time limit it waits even on a non-blocking socket, as Perl does, and fails with ETIMEDOUT. */
export function accept(listener: Endpoint, milliseconds: number | undefined): Endpoint {
  const { descriptor, state } = listener;
  const deadline = performance.now() + (milliseconds ?? (descriptor.nonBlocking ? 0 : state.limits.read));
  const mayBlock = deadline === Infinity && !activeWatcher();
  for (;;) {
    const client = mayBlock ? tryToAccept(listener) : withoutBlocking(listener, tryToAccept);
    if (client) return client;
    if (waitFor(descriptor.fd, POLLIN, deadline) !== 0) continue;
    if (milliseconds !== undefined) throw timedOut(listener, "accept");
    // As the failure of a read, the EAGAIN of a non-blocking handle is never thrown to the program.
    throw listener.failure("EAGAIN", descriptor.nonBlocking ? "read" : "accept");
  }
}

function tryToAccept(listener: Endpoint): Endpoint | undefined {
  const peer = new Output();
  let fd: number;
  try {
    fd = listener.call("accept", (own) => calls().accept(own, peer));
  } catch (error) {
    if (NO_CLIENT.includes(codeOf(error) ?? "")) return undefined;
    throw error;
  }
  const { family, type } = listener.state;
  const client = Endpoint.fresh(fd, family, type, nameOfAddress(peer.bytes) || listener.descriptor.name);
  client.state.peer = peer.bytes;
  // Whether a client inherits them depends on the system and the family.
  if (listener.hasLimits) client.learnLimits();
  return client;
}

/** Other processes may share a listening socket, so it is non-blocking only during the call. */
function withoutBlocking<Result>(endpoint: Endpoint, action: (endpoint: Endpoint) => Result): Result {
  const wasBlocking = endpoint.call("fcntl", (fd) => descriptorCalls().blocking(fd, false));
  try {
    return action(endpoint);
  } finally {
    if (wasBlocking) endpoint.call("fcntl", (fd) => descriptorCalls().blocking(fd, true));
  }
}

export function shutdown(endpoint: Endpoint, how: number): void {
  endpoint.call("shutdown", (fd) => calls().shutdown(fd, how));
}

function timedOut({ descriptor }: Endpoint, syscall: string): IOError {
  return new TimedOut("ETIMEDOUT", syscall, { path: descriptor.name });
}
