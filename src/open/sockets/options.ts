// The options of IO.Socket.INET and IO.Socket.UNIX.
import { checkInteger, checkSeconds } from "../../base/arguments";
import type { Path } from "../../sys/paths";

/** Perl's length for the queue of a listening socket. */
const DEFAULT_QUEUE = 5;
const LARGEST_INT = 2 ** 31 - 1;

/**
 * The options that every kind of socket takes.
 *
 * @inline
 */
interface SharedOptions {
  /** Makes a server. The number is how many connections may wait for `accept`; 0 or `true` means 5. */
  Listen?: number | boolean | undefined;
  /** `SOCK_STREAM`, `SOCK_DGRAM` or another type from `perlio/Socket`. By default it suits the protocol. */
  Type?: number | undefined;
  /** The most seconds that `connect` and `accept` wait. It does not limit reading or writing. */
  Timeout?: number | undefined;
  /** With 0 or `false` no call waits, and the connection is made in the background unless there is a `Timeout`. */
  Blocking?: boolean | number | undefined;
}

/**
 * The options of {@link IO.Socket.INET}, with Perl's names.
 *
 * @group Types
 */
export interface InetOptions extends SharedOptions {
  /** The host to connect to: a name or an address, optionally with a port, as in `"mail:25"` or `"[::1]:25"`. */
  PeerAddr?: string | undefined;
  /** Another name for `PeerAddr`. */
  PeerHost?: string | undefined;
  /** The port to connect to: a number, a service such as `"smtp"`, or a service with a fallback, as in `"smtp(25)"`. */
  PeerPort?: number | string | undefined;
  /** The host to bind to, in the forms of `PeerAddr`. A server without it listens on every IPv4 interface. */
  LocalAddr?: string | undefined;
  /** Another name for `LocalAddr`. */
  LocalHost?: string | undefined;
  /** The port to bind to, in the forms of `PeerPort`. Without it, the system chooses one. */
  LocalPort?: number | string | undefined;
  /** `"tcp"` (the default), `"udp"`, `"icmp"`, or a protocol's number. */
  Proto?: string | number | undefined;
  /** Sets `SO_REUSEADDR`, so that a server can start again at once on the same port. */
  ReuseAddr?: boolean | number | undefined;
  /** An older name for `ReuseAddr`. */
  Reuse?: boolean | number | undefined;
  /** Sets `SO_REUSEPORT`, so that several sockets can use the port. */
  ReusePort?: boolean | number | undefined;
  /** Sets `SO_BROADCAST`. */
  Broadcast?: boolean | number | undefined;
  /** Has no effect, because every address of a host is always tried. */
  MultiHomed?: boolean | number | undefined;
}

/**
 * The options of {@link IO.Socket.UNIX}, with Perl's names.
 *
 * @group Types
 */
export interface UnixOptions extends SharedOptions {
  /** The path to connect to. */
  Peer?: Path | undefined;
  /** The path to bind to. It must not exist, and closing the socket does not remove it. */
  Local?: Path | undefined;
}

export const SHARED_OPTIONS = ["Listen", "Type", "Timeout", "Blocking"];

/** The shared options, checked. */
export interface SharedSettings {
  /** Set for a server. */
  queue: number | undefined;
  type: number | undefined;
  /** In seconds. */
  timeout: number | undefined;
  isBlocking: boolean;
}

export function sharedSettings({ Listen, Type, Timeout, Blocking }: SharedOptions): SharedSettings {
  return {
    queue: queueLength(Listen),
    type: Type ? checkInt("Type", Type) : undefined,
    timeout: checkTimeout("Timeout", Timeout),
    isBlocking: Boolean(Blocking ?? true),
  };
}

function queueLength(listen: unknown): number | undefined {
  if (listen == null || listen === false) return undefined;
  const length = listen === true ? 0 : checkInteger("Listen", listen);
  return length > 0 ? Math.min(length, LARGEST_INT) : DEFAULT_QUEUE;
}

export function checkTimeout(name: string, value: unknown): number | undefined {
  if (value == null) return undefined;
  const seconds = checkSeconds(name, value);
  if (seconds < 0) throw new RangeError(`${name} must be at least 0, not ${seconds}`);
  return seconds;
}

/** Checks a value that C takes as an `int`, which would otherwise be cut without a word. */
export function checkInt(name: string, value: unknown): number {
  const number = checkInteger(name, value, -LARGEST_INT - 1);
  if (number > LARGEST_INT) throw new RangeError(`${name} must be at most ${LARGEST_INT}, not ${number}`);
  return number;
}
