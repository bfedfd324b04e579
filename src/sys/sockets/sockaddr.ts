// Makes the bytes of a `struct sockaddr`.
import { IOError } from "../../base/errors";
import { isMacOS, isWindows } from "../native";
import { nameOfBytes } from "../paths";
import { bySystem } from "./bySystem";
import { AF_INET, AF_INET6, AF_UNIX } from "./constants";
import { SOCKADDR, SOCKADDR_IN, SOCKADDR_IN6, SOCKADDR_UN } from "./layouts";

/** Windows needs a zero byte after the path. */
const LONGEST_PATH = SOCKADDR_UN.size - SOCKADDR_UN.sun_path - (isWindows ? 1 : 0);
export const HAS_ABSTRACT_NAMES = bySystem(true, false, false);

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

/** Refuses a path that the system would cut, since the rest of it names another file. */
export function unixAddress(path: Buffer, syscall: string): Buffer {
  const name = nameOfBytes(path).replaceAll("\0", "\\0");
  const refusal = (code: string, why: string): IOError =>
    new IOError(code, syscall, { reason: `Bad path '${name}': ${why} (${code})` });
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
