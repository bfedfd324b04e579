// The cases in which one of Node's HTTP messages has lost data, and still looks like a stream that ended normally.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2Stream } from "node:http2";
import type { Socket } from "node:net";
import type { Readable, Writable } from "node:stream";
import { onAbort } from "./waiting";

/** The HTTP/2 stream that `message` is, or that carries it. */
function http2StreamOf(message: Readable | Writable): Http2Stream | undefined {
  const { stream = message } = message as { stream?: unknown };
  return "rstCode" in Object(stream) ? (stream as Http2Stream) : undefined;
}

/** Whether `message` belongs to an HTTP/2 stream that was cut off. Node gives such a stream a normal end. */
export function wasReset(message: Readable | Writable): boolean {
  const stream = http2StreamOf(message);
  return stream !== undefined && (stream.aborted || Boolean(stream.rstCode));
}

/** Whether `source` is a request whose unread body Node has dropped, because the response has ended. */
export function wasDiscarded(source: Readable): boolean {
  const { _dumped: isDumped, headers } = source as Partial<IncomingMessage> & { _dumped?: boolean };
  const length = headers?.["content-length"];
  const stream = http2StreamOf(source);
  if (!stream) return isDumped === true && (headers?.["transfer-encoding"] !== undefined || Number(length) > 0);
  const isRequestWithBody = "respond" in stream && !stream.endAfterHeaders && length !== "0";
  return isRequestWithBody && stream.closed && source.readableEnded && !wasReset(source);
}

/** The stream that does the writes of `sink`. An HTTP message learns only later that this one has been destroyed. */
export function carrierOf(sink: Writable): Writable {
  const { socket } = sink as Partial<ServerResponse>;
  return http2StreamOf(sink) ?? (socket?.destroyed ? socket : sink);
}

/**
 * Calls `listener` when the peer goes away, in the two cases that `finished` misses: an HTTP/2 stream, and a response
 * that is queued behind another on its connection. Returns a function that stops listening.
 */
export function onPeerGone(sink: Writable, listener: () => void): () => void {
  const stream = http2StreamOf(sink);
  if (stream) {
    if (stream.aborted) listener();
    stream.on("aborted", listener);
    return () => void stream.off("aborted", listener);
  }
  const { socket, req } = sink as Partial<ServerResponse>;
  if (socket !== null || !req?.socket) return () => {};
  if (req.socket.destroyed) listener();
  return onAbort(closeSignalOf(req.socket), listener);
}

const closeSignals = new WeakMap<Socket, AbortSignal>();

/** Aborts when the socket closes. All its responses share one listener, however many requests the client has sent. */
function closeSignalOf(socket: Socket): AbortSignal {
  if (!closeSignals.has(socket)) {
    const closing = new AbortController();
    socket.once("close", () => closing.abort());
    closeSignals.set(socket, closing.signal);
  }
  return closeSignals.get(socket)!;
}
