// `send` and `recv` as a program sees them: whole transfers, and the sender of a datagram.
import { codeOf, IOError } from "../../base/errors";
import { failingOnSignal, runHandlers, untilInterrupted } from "../interruptions";
import { MSG_PEEK, MSG_WAITALL, SOCK_STREAM } from "./constants";
import type { Endpoint } from "./Endpoint";
import { Output } from "./Output";

/** Sends one datagram, or on a stream all the bytes that it can. Returns the count. */
export function sendMessage(endpoint: Endpoint, bytes: Uint8Array, flags: number, to: Buffer | undefined): number {
  const { descriptor, state, isDatagram } = endpoint;
  const destination = to ?? (isDatagram && state.peer && !isConnected(endpoint) ? state.peer : undefined);
  const first = failingOnSignal("send", descriptor.name, () => endpoint.send(bytes, flags, destination));
  if (to && isDatagram) state.peer = to;
  if (first === bytes.length) return first;
  const count = transferRest(first, bytes, (rest) => endpoint.send(rest, flags));
  runHandlers();
  return count;
}

/** Receives one datagram, or what a stream has. Returns the count. */
export function receiveMessage(endpoint: Endpoint, room: Uint8Array, flags: number): number {
  const { descriptor, state } = endpoint;
  const sender = endpoint.isDatagram ? new Output() : undefined;
  const first = failingOnSignal("recv", descriptor.name, () => endpoint.receive(room, flags, sender));
  // A sender with no address, as an unbound Unix socket is, must not leave the one before it to get the answer.
  if (sender) state.peer = sender.bytes.length > 0 ? sender.bytes : undefined;
  const wantsAll = state.type === SOCK_STREAM && (flags & (MSG_WAITALL | MSG_PEEK)) === MSG_WAITALL;
  if (!wantsAll || first === 0) return first;
  const count = transferRest(first, room, (rest) => endpoint.receive(rest, flags));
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
  try {
    untilInterrupted(() => {
      while (total < bytes.length) {
        const count = transfer(bytes.subarray(total));
        if (count === 0) return;
        total += count;
      }
    });
  } catch (error) {
    if (!(error instanceof IOError)) throw error;
  }
  return total;
}
