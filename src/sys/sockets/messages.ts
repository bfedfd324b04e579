// `send` and `recv` as a program sees them: whole transfers, and the sender of a datagram.
import { codeOf, IOError } from "../../base/errors";
import { failingOnSignal, hasHandlerRun, runHandlers, untilInterrupted } from "../interruptions";
import { MSG_PEEK, MSG_WAITALL, SOCK_STREAM } from "./constants";
import type { Endpoint } from "./Endpoint";
import { Output } from "./Output";

/** Sends one datagram, or on a stream all the bytes that it can. Returns the count. */
export function sendMessage(endpoint: Endpoint, bytes: Uint8Array, flags: number, to: Buffer | undefined): number {
  const { descriptor, state, isDatagram } = endpoint;
  const destination = to ?? (isDatagram && state.peer && !isConnected(endpoint) ? state.peer : undefined);
  const count = failingOnSignal("send", descriptor.name, () => {
    const first = endpoint.send(bytes, flags, destination);
    return first === bytes.length ? first : transferRest(first, bytes, (rest) => endpoint.send(rest, flags));
  });
  if (to && isDatagram) state.peer = to;
  if (count < bytes.length) runHandlers();
  return count;
}

/** Receives one datagram, or what a stream has. Returns the count. */
export function receiveMessage(endpoint: Endpoint, room: Uint8Array, flags: number): number {
  const { descriptor, state } = endpoint;
  const sender = endpoint.isDatagram ? new Output() : undefined;
  const wantsAll = state.type === SOCK_STREAM && (flags & (MSG_WAITALL | MSG_PEEK)) === MSG_WAITALL;
  const count = failingOnSignal("recv", descriptor.name, () => {
    const first = endpoint.receive(room, flags, sender);
    return wantsAll && first > 0 ? transferRest(first, room, (rest) => endpoint.receive(rest, flags)) : first;
  });
  // A sender with no address, as an unbound Unix socket is, must not leave the one before it to get the answer.
  if (sender) state.peer = sender.bytes.length > 0 ? sender.bytes : undefined;
  if (!wantsAll || count === 0) return count;
  try {
    runHandlers();
  } catch (error) {
    endpoint.putBack(room.subarray(0, count));
    throw error;
  }
  return count;
}

export function isConnected(endpoint: Endpoint): boolean {
  try {
    endpoint.connectedAddress();
    return true;
  } catch (error) {
    // macOS says EINVAL once the connection has ended.
    if (codeOf(error) === "ENOTCONN" || codeOf(error) === "EINVAL") return false;
    throw error;
  }
}

/**
 * Goes on after the first `done` bytes, and returns the total. As in a blocking system call, a signal or an error only
 * makes the total short, and the next call meets the error again.
 */
function transferRest(done: number, bytes: Uint8Array, transfer: (rest: Uint8Array) => number): number {
  let total = done;
  const transferAll = (): void => {
    while (total < bytes.length) {
      const count = transfer(bytes.subarray(total));
      if (count === 0) return;
      total += count;
    }
  };
  try {
    // A signal that came just before the call ends the wait too.
    untilInterrupted(transferAll, hasHandlerRun());
  } catch (error) {
    if (!(error instanceof IOError)) throw error;
  }
  return total;
}
