// Reads the bytes of a `struct sockaddr` as the address that a program sees.
import { IOError } from "../../base/errors";
import { nameOfBytes } from "../paths";
import { bySystem } from "./bySystem";
import { AF_INET, AF_INET6 } from "./constants";
import { SOCKADDR_IN, SOCKADDR_UN } from "./layouts";
import { familyOf, HAS_ABSTRACT_NAMES } from "./sockaddr";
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
