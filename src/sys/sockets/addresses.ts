// Converts between the addresses that programs use and the bytes of a `struct sockaddr`.
import { IOError } from "../../base/errors";
import { isMacOS, isWindows } from "../native";
import { bySystem } from "./bySystem";
import { AF_INET, AF_INET6, AF_UNIX } from "./constants";
import { SOCKADDR, SOCKADDR_IN, SOCKADDR_IN6, SOCKADDR_UN } from "./layouts";
import { nameOfBytes } from "../paths";
import { socketCalls } from "./SocketCalls";

/**
 * The address of a TCP or UDP socket.
 *
 * @group Types
 */
export interface InetAddress {
  /** An IPv4 or IPv6 address, such as `"127.0.0.1"` or `"::1"`. For `send` it may also be a host name. */
  host: string;
  /** The port number. */
  port: number;
}

/**
 * The address of a Unix socket.
 *
 * @group Types
 */
export interface UnixAddress {
  /** The socket's file, or `""` if it has none. On Linux, a name that starts with `"\0"` is abstract and has no file. */
  path: string;
}

/**
 * The address of any socket.
 *
 * @group Types
 */
export type SocketAddress = InetAddress | UnixAddress;

const NI_NUMERICHOST = bySystem(1, 2, 2);
/** Enough for an IPv6 address and the name of its interface. */
const LONGEST_HOST = 128;
/** Windows needs a zero byte after the path. */
const LONGEST_PATH = SOCKADDR_UN.size - SOCKADDR_UN.sun_path - (isWindows ? 1 : 0);
const HAS_ABSTRACT_NAMES = bySystem(true, false, false);

export function familyOf(address: Buffer): number {
  if (isMacOS) return address[SOCKADDR.sa_family];
  return new Uint16Array(Uint8Array.of(address[0], address[1]).buffer)[0];
}

function emptyAddress(family: number, size: number): Buffer {
  const address = Buffer.alloc(size);
  if (isMacOS) address.set([size, family]);
  else new Uint16Array(address.buffer, address.byteOffset, 1)[0] = family;
  return address;
}

/** The address that stands for every interface. */
export function anyAddress(family: number, port: number): Buffer {
  return withPort(emptyAddress(family, family === AF_INET6 ? SOCKADDR_IN6.size : SOCKADDR_IN.size), port);
}

export function ipv4Address(octets: readonly number[], port: number): Buffer {
  const address = anyAddress(AF_INET, port);
  address.set(octets, SOCKADDR_IN.sin_addr);
  return address;
}

/** Sets the port of an IPv4 or IPv6 address, which have it in the same place, and returns the address. */
export function withPort(address: Buffer, port: number): Buffer {
  address.writeUInt16BE(port, SOCKADDR_IN.sin_port);
  return address;
}

/** What errors call a Unix socket. */
export function nameOfPath(path: Buffer): string {
  return nameOfBytes(path).replaceAll("\0", "\\0");
}

/** Refuses a path that the system would cut, since the rest of it names another file. */
export function unixAddress(path: Buffer, syscall: string): Buffer {
  const refusal = (code: string, why: string): IOError =>
    new IOError(code, syscall, { reason: `Bad path '${nameOfPath(path)}': ${why} (${code})` });
  const isAbstract = HAS_ABSTRACT_NAMES && path[0] === 0 && path.length > 1;
  if (path.length === 0) throw refusal("ENOENT", "it is empty");
  if (path.includes(0) && !isAbstract) throw refusal("EINVAL", "it has a zero byte");
  if (path.length > LONGEST_PATH) {
    throw refusal("ENAMETOOLONG", `it is too long, with ${path.length} bytes where a socket allows ${LONGEST_PATH}`);
  }
  // Every byte of an abstract address counts, so that one is not padded.
  const address = emptyAddress(AF_UNIX, isAbstract ? SOCKADDR_UN.sun_path + path.length : SOCKADDR_UN.size);
  address.set(path, SOCKADDR_UN.sun_path);
  return address;
}

export function decodeAddress(address: Buffer): SocketAddress {
  const family = familyOf(address);
  if (family !== AF_INET && family !== AF_INET6) return { path: pathOf(address) };
  return { host: hostOf(address), port: address.readUInt16BE(SOCKADDR_IN.sin_port) };
}

/** What errors call a socket with this address. */
export function nameOfAddress(address: Buffer): string {
  const decoded = decodeAddress(address);
  if ("path" in decoded) return decoded.path.replaceAll("\0", "\\0");
  return joinHostAndPort(decoded.host, decoded.port);
}

export function joinHostAndPort(host: string, port: number | string): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

function hostOf(address: Buffer): string {
  if (familyOf(address) === AF_INET) return address.subarray(SOCKADDR_IN.sin_addr, SOCKADDR_IN.sin_addr + 4).join(".");
  const text = Buffer.alloc(LONGEST_HOST);
  const status = socketCalls().getnameinfo(address, address.length, text, text.length, null, 0, NI_NUMERICHOST);
  if (status !== 0) throw new IOError("EINVAL", "getnameinfo");
  return text.toString("latin1", 0, text.indexOf(0));
}

function pathOf(address: Buffer): string {
  const field = address.subarray(SOCKADDR_UN.sun_path);
  const end = HAS_ABSTRACT_NAMES && field[0] === 0 ? -1 : field.indexOf(0);
  return nameOfBytes(end < 0 ? field : field.subarray(0, end));
}
