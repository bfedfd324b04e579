// What the methods of IO.Socket do. Failures are thrown, and the class turns them into return values.
import { checkLength, checkString, wrongType } from "../base/arguments";
import { errorMessage, IOError } from "../base/errors";
import { isRef, type Ref } from "../base/ref";
import { isBytes, isWide } from "../base/strings";
import { type Printable, toText } from "../format/value";
import { parseMode } from "../open/modes";
import { streamOn } from "../open/openStream";
import { checkInt } from "../open/sockets/options";
import { numberOrName, portNumber } from "../open/sockets/specs";
import { addressOfPath } from "../open/sockets/unix";
import type { Stream } from "../PerlIO/Stream";
import { failingOnSignal } from "../sys/interruptions";
import type { SocketAddress } from "../sys/sockets/addresses";
import { shutdown, TimedOut } from "../sys/sockets/connections";
import { MSG_WAITALL, SHUT_RD, SHUT_RDWR, SHUT_WR } from "../sys/sockets/constants";
import { Endpoint } from "../sys/sockets/Endpoint";
import { receiveMessage, sendMessage } from "../sys/sockets/messages";
import { addressesOf } from "../sys/sockets/resolver";
import type { Glob } from "./Glob";

/** No datagram is longer, and no stream gives more at once. */
const LARGEST_MESSAGE = 1 << 23;
/** The same with `MSG_WAITALL`. */
const LARGEST_WHOLE = 1 << 28;

/** A socket moves bytes as they are, also on Windows and after `useOpen`. */
const SOCKET_MODE = parseMode("r+b");

export function attachSocket(glob: Glob, { descriptor }: Endpoint): void {
  glob.attach(streamOn(descriptor, SOCKET_MODE));
}

export function endpointOf(stream: Stream, syscall: string): Endpoint {
  return Endpoint.of(stream.descriptorFor(syscall));
}

/** Writes all output first. When writing ends, so do the layers: gzip, for one, writes its trailer. */
export function shutDown(stream: Stream, how: number): void {
  const endpoint = endpointOf(stream, "shutdown");
  const { descriptor } = endpoint;
  const { nonBlocking } = descriptor;
  try {
    if (how === SHUT_RD) stream.flush();
    else if (how === SHUT_WR || how === SHUT_RDWR) stream.finish();
  } finally {
    // `finish` has made it wait for room.
    descriptor.nonBlocking = nonBlocking;
  }
  shutdown(endpoint, how);
}

export function send(stream: Stream, data: Printable | Ref, flags: unknown, to: SocketAddress | undefined): number {
  const endpoint = bytesEndpoint(stream, "send");
  const bytes = bytesOf(isRef(data) ? data.value : data, "send");
  return sendMessage(endpoint, bytes, checkInt("flags", flags ?? 0), to == null ? undefined : addressFor(endpoint, to));
}

export function receiveText(stream: Stream, length: unknown, flags: unknown): string {
  const bits = checkInt("flags", flags ?? 0);
  const most = Math.min(checkLength("length", length), bits & MSG_WAITALL ? LARGEST_WHOLE : LARGEST_MESSAGE);
  const room = Buffer.allocUnsafe(most);
  return room.toString("latin1", 0, receiveMessage(bytesEndpoint(stream, "recv"), room, bits));
}

/** Returns the count. */
export function receiveInto(stream: Stream, buffer: unknown, length: unknown, flags: unknown): number {
  if (isBytes(buffer)) {
    const count = checkLength("length", length ?? buffer.length);
    if (count > buffer.length)
      throw new RangeError(`length ${count} does not fit in a buffer of ${buffer.length} bytes`);
    return receiveMessage(bytesEndpoint(stream, "recv"), buffer.subarray(0, count), checkInt("flags", flags ?? 0));
  }
  if (!isRef(buffer)) throw wrongType("buffer", "a Ref or a Uint8Array", buffer);
  buffer.value = receiveText(stream, length, flags);
  delete buffer.utf8;
  return buffer.value.length;
}

/** What `setsockopt` passes to the system: an `int`, or the bytes of a structure. */
export function optionValue(value: unknown): number | Uint8Array {
  if (typeof value === "number" || typeof value === "boolean") return checkInt("value", Number(value));
  if (typeof value === "string" || isBytes(value)) return bytesOf(value, "setsockopt");
  throw wrongType("value", "a number, a boolean, or packed bytes", value);
}

/** The failure in the words of Perl's `$IO::Socket::errstr`, without the name of the class. */
export function describeFailure(error: IOError): string {
  if (error instanceof TimedOut) return `${error.syscall}: timeout`;
  // A bad host, port, protocol or path has no socket to name yet, and a message of its own.
  if (error.path === undefined || error.cause !== undefined) return error.message.replace(/ \(\w+\)$/, "");
  return error.syscall === "connect" ? `connect: ${errorMessage(error.code)}` : errorMessage(error.code);
}

/** The endpoint, for a call that bypasses the buffers and the layers. */
function bytesEndpoint(stream: Stream, syscall: string): Endpoint {
  if (!stream.stack.top.utf8) return endpointOf(stream, syscall);
  throw new TypeError(`${syscall}() moves bytes, and the handle moves text: call binmode() first`);
}

function bytesOf(data: Printable, syscall: string): Uint8Array {
  if (isBytes(data)) return data;
  const text = toText(data);
  if (isWide(text)) throw new RangeError(`Wide character in ${syscall}: encode the text first`);
  return Buffer.from(text, "latin1");
}

function addressFor(endpoint: Endpoint, to: SocketAddress): Buffer {
  if (typeof to !== "object") throw wrongType("to", "{ host, port } or { path }", to);
  if ("path" in to) return addressOfPath("to.path", to.path, "send");
  const port = numberOrName("to.port", to.port);
  if (port === undefined) throw wrongType("to.port", "a number", to.port);
  const { family, type } = endpoint.state;
  const host = checkString("to.host", to.host);
  return failingOnSignal("getaddrinfo", host, () => addressesOf(host, portNumber(port, type), family))[0];
}
