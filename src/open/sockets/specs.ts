// Parses what names one end of a TCP or UDP connection: "host:port", a port or a service, and a protocol.
import { wrongType } from "../../base/arguments";
import { IOError } from "../../base/errors";
import { IPPROTO_ICMP, IPPROTO_ICMPV6, IPPROTO_SCTP, IPPROTO_TCP, IPPROTO_UDP } from "../../sys/sockets/constants";
import { SOCK_DGRAM, SOCK_RAW, SOCK_STREAM } from "../../sys/sockets/constants";
import { portOfService } from "../../sys/sockets/resolver";

const LARGEST_PORT = 65535;
/** A service's name, and after it in parentheses the port to use if the system does not know the name. */
const SERVICE = /^([\w./-]*[a-z][\w./-]*)(?:\((\d+)\))?$/i;

const PROTOCOLS = new Map([
  ["tcp", IPPROTO_TCP],
  ["udp", IPPROTO_UDP],
  ["icmp", IPPROTO_ICMP],
  ["ipv6-icmp", IPPROTO_ICMPV6],
  ["sctp", IPPROTO_SCTP],
]);

export interface HostAndPort {
  host: string | undefined;
  /** A number or the name of a service. */
  port: string | undefined;
}

/** A port in `address` wins over `port`, as in Perl. An IPv6 address needs brackets only if a port follows it. */
export function splitAddress(address: string | undefined, port: string | undefined): HostAndPort {
  const match = /^\[(.*)\](?::(.+))?$/s.exec(address ?? "") ?? /^([^:]*):([^:]+)$/.exec(address ?? "");
  return { host: (match ? match[1] : address) || undefined, port: match?.[2] ?? port };
}

/** The text of an option that may be a number or a name. */
export function numberOrName(option: string, value: unknown): string | undefined {
  if (value == null) return undefined;
  if (typeof value !== "string" && typeof value !== "number") throw wrongType(option, "a number or a name", value);
  return String(value);
}

export function protocolNumber(protocol: string): number {
  const number = /^\d{1,3}$/.test(protocol) ? Number(protocol) : PROTOCOLS.get(protocol.toLowerCase());
  if (number !== undefined) return number;
  throw invalid("socket", `Bad protocol '${protocol}': use a number or one of ${[...PROTOCOLS.keys()].join(", ")}`);
}

/** The type of socket that carries this protocol. */
export function typeForProtocol(protocol: number): number {
  if (protocol === IPPROTO_UDP) return SOCK_DGRAM;
  return protocol === 0 || protocol === IPPROTO_TCP || protocol === IPPROTO_SCTP ? SOCK_STREAM : SOCK_RAW;
}

/** The type of socket for a service when no protocol is named: a stream, unless the service has only a UDP port. */
export function typeForService(port: string | undefined): number {
  const name = SERVICE.exec(port ?? "")?.[1];
  if (name === undefined || portOfService(name, SOCK_STREAM) !== undefined) return SOCK_STREAM;
  return portOfService(name, SOCK_DGRAM) === undefined ? SOCK_STREAM : SOCK_DGRAM;
}

/** The number of a port or a service. No port is 0. */
export function portNumber(port: string | undefined, type: number): number {
  if (port === undefined) return 0;
  const [, name, fallback] = SERVICE.exec(port) ?? [];
  const digits = name === undefined ? port : String(portOfService(name, type) ?? fallback);
  if (/^\d+$/.test(digits) && Number(digits) <= LARGEST_PORT) return Number(digits);
  const why = `it is neither a number from 0 to ${LARGEST_PORT} nor a service that the system knows`;
  throw invalid("getaddrinfo", `Bad service '${port}': ${why}`);
}

export function invalid(syscall: string, reason: string): IOError {
  return new IOError("EINVAL", syscall, { reason: `${reason} (EINVAL)` });
}
