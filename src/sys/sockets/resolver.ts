// Looks up hosts and services with the system's `getaddrinfo`.
import { IOError } from "../../base/errors";
import { lazily } from "../../base/lazily";
import { isBun, isDeno } from "../../base/runtime";
import { activeWatcher } from "../interruptions";
import { isWindows, koffi } from "../native";
import { NOT_ASCII } from "../paths";
import { ipv4Address, withPort } from "./sockaddr";
import { bySystem } from "./bySystem";
import { AF_INET, AF_INET6, SOCK_STREAM } from "./constants";
import { ADDRINFO, SOCKADDR_IN } from "./layouts";
import { socketCalls } from "./SocketCalls";

const pool = lazily(() => require("./lookupInPool") as typeof import("./lookupInPool"));

const AI_V4MAPPED = bySystem(0x8, 0x800, 0x800);
const DOTTED_QUAD = /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/;
/** No host name has a control character or a space, and C would end the name at a zero byte. */
const HOST_NAME = /^[^\0- \x7f]+$/;

/** Every address of `host` in `family`, which may be `AF_UNSPEC`, in the order that the system prefers. */
export function addressesOf(host: string, port: number, family: number): Buffer[] {
  if (family !== AF_INET6 && DOTTED_QUAD.test(host)) return [ipv4Address(host.split(".").map(Number), port)];
  const name = NOT_ASCII.test(host) && HOST_NAME.test(host) ? toPunycode(host) : host;
  if (!HOST_NAME.test(name)) throw badHost(host, "it is not a host name or an address");
  const found = lookUp(name, null, hintsFor(family, SOCK_STREAM));
  if (typeof found === "string") throw badHost(host, found);
  // A hosts file may list an address twice.
  const distinct = found.filter((address, index) => found.findIndex((other) => other.equals(address)) === index);
  return distinct.map((address) => withPort(address, port));
}

/** The port of a service, such as "smtp", for this type of socket. Undefined if the system does not know it. */
export function portOfService(service: string, type: number): number | undefined {
  const found = lookUp(null, service, hintsFor(AF_INET, type));
  return typeof found === "string" ? undefined : found[0].readUInt16BE(SOCKADDR_IN.sin_port);
}

/** As in Perl, the code is EINVAL. */
export function badHost(host: string, why: string): IOError {
  const reason = `Bad hostname '${host.replaceAll("\0", "\\0")}': ${why} (EINVAL)`;
  return new IOError("EINVAL", "getaddrinfo", { reason });
}

/** `""` if the name has no such form. */
function toPunycode(host: string): string {
  return (require("node:url") as typeof import("node:url")).domainToASCII(host);
}

function hintsFor(family: number, type: number): Int32Array {
  const hints = new Int32Array(ADDRINFO.size / 4);
  // An IPv6 socket reaches an IPv4 host through a mapped address.
  hints[ADDRINFO.ai_flags / 4] = family === AF_INET6 ? AI_V4MAPPED : 0;
  hints[ADDRINFO.ai_family / 4] = family;
  hints[ADDRINFO.ai_socktype / 4] = type;
  return hints;
}

/** The addresses, or the reason why there are none. */
function lookUp(host: string | null, service: string | null, hints: Int32Array): Buffer[] | string {
  // Bun and Deno have no libuv, and on Windows its loops have no descriptor to wait on.
  const isInterruptible = host !== null && activeWatcher() && !isWindows && !isBun && !isDeno;
  const outcome = isInterruptible ? pool().lookUpInPool(host, hints) : undefined;
  if (outcome) return "list" in outcome ? takeAddresses(outcome.list) : outcome.reason;
  const calls = socketCalls();
  const list = [null];
  const status = calls.getaddrinfo(host, service, hints, list);
  return status === 0 ? takeAddresses(list[0]) : calls.lookupFailure(status);
}

/** Copies the addresses out of a list of `struct addrinfo`, and frees the list. */
function takeAddresses(list: unknown): Buffer[] {
  const { decode } = koffi();
  const addresses: Buffer[] = [];
  try {
    for (let entry = list; entry; entry = decode(entry, ADDRINFO.ai_next, "void *")) {
      const length = decode(entry, ADDRINFO.ai_addrlen, "int") as number;
      addresses.push(Buffer.from(decode(decode(entry, ADDRINFO.ai_addr, "void *"), "uint8_t", length) as Uint8Array));
    }
    return addresses;
  } finally {
    socketCalls().freeaddrinfo(list);
  }
}
