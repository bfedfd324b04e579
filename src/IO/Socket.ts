import { wrongType } from "../base/arguments";
import { failWith } from "../base/errno";
import { IOError } from "../base/errors";
import type { Ref } from "../base/ref";
import { byteString } from "../base/strings";
import { attachSocket, describeFailure, endpointOf, optionValue, shutDown } from "../handle/sockets";
import { receiveInto, receiveText, send } from "../handle/sockets";
import { establish, type Plan } from "../open/sockets/establish";
import { planInet } from "../open/sockets/inet";
import { checkInt, checkTimeout, type InetOptions, type UnixOptions } from "../open/sockets/options";
import { planUnix } from "../open/sockets/unix";
import { failingOnSignal, restarting } from "../sys/interruptions";
import type { Path } from "../sys/paths";
import { decodeAddress, type InetAddress, type SocketAddress, type UnixAddress } from "../sys/sockets/addresses";
import { accept, createPair } from "../sys/sockets/connections";
import { SOL_SOCKET } from "../sys/sockets/constants";
import type { Endpoint } from "../sys/sockets/Endpoint";
import { isConnected } from "../sys/sockets/messages";
import { construct, globOf, Handle } from "./Handle";

/**
 * What all sockets have in common. Perl: `IO::Socket`. Make one with {@link Socket.INET}, {@link Socket.UNIX} or
 * {@link socketpair}. See the [guide to sockets](../../docs/sockets.md).
 *
 * A socket is a handle that moves bytes, with autoflush on. Reading and writing are independent, and have a buffer each.
 *
 * @example
 * ```ts
 * import { IO, die } from "perlio";
 *
 * using server = IO.Socket.INET.new({ LocalAddr: "127.0.0.1", Listen: 5 }) ?? die(`${IO.Socket.errstr}\n`);
 * using client = IO.Socket.INET.new(`127.0.0.1:${server.sockport()}`) ?? die(`${IO.Socket.errstr}\n`);
 * using peer = server.accept()!;
 * client.print("HELO here\r\n");
 * console.log(peer.getline());
 * ```
 */
export class Socket<Address extends SocketAddress = SocketAddress> extends Handle {
  /**
   * Why the last attempt to make a socket failed, such as `"IO::Socket::INET: connect: Connection refused"`. It is also
   * set when `accept` times out. Perl: `$IO::Socket::errstr`. It also replaces `$@` after `new`.
   *
   * @category Failure
   */
  static errstr: string | undefined = undefined;

  #timeout: number | undefined = undefined;

  /** Makes a socket that is not open, and whose failures throw. {@link fdopen} opens it on an inherited socket. */
  constructor() {
    super();
    globOf(this).autoflush = true;
  }

  /**
   * Makes two sockets that are connected to each other, of the class that it is called on. Returns `[]` on failure.
   * Perl: `socketpair`.
   *
   * @example
   * ```ts
   * import { IO, errno } from "perlio";
   * import { AF_UNIX, PF_UNSPEC, SOCK_STREAM } from "perlio/Socket";
   *
   * const [near, far] = IO.Socket.socketpair(AF_UNIX, SOCK_STREAM, PF_UNSPEC);
   * if (!near || !far) throw new Error(`socketpair: ${errno}`);
   * near.say("ping");
   * console.log(far.getline());
   * ```
   * @category Opening and closing
   */
  static socketpair<T extends Socket>(this: new () => T, domain: number, type: number, protocol = 0): [T, T] | [] {
    try {
      const ends = createPair(checkInt("domain", domain), checkInt("type", type), checkInt("protocol", protocol));
      const [first, second] = ends.map((endpoint) => {
        const socket = construct(this);
        attachSocket(globOf(socket), endpoint);
        return socket;
      });
      return [first, second];
    } catch (error) {
      return failWith(error, [], false);
    }
  }

  /**
   * Waits for the next client, and returns its socket, or `undefined` on failure. The new socket is blocking, has this
   * one's class and {@link timeout}, and throws if this one does. When the timeout has passed the error is `ETIMEDOUT`.
   * On a non-blocking socket with no timeout and no client it is `EAGAIN`, which is never thrown. Perl: `accept`.
   *
   * @category Opening and closing
   */
  accept(): this | undefined;
  /** The same, but the new socket is of the class `Class`. Returns `undefined` on failure. */
  accept<T extends Socket>(Class: new () => T): T | undefined;
  accept(Class = this.constructor as new () => Socket): Socket | undefined {
    const glob = globOf(this);
    const timeout = this.#timeout;
    const client = typeof Class === "function" ? construct(Class) : undefined;
    if (!(client instanceof Socket)) throw wrongType("Class", "a class of sockets", Class);
    client.#timeout = timeout;
    globOf(client).autodie = glob.autodie;
    try {
      const listener = endpointOf(glob.open("accept"), "accept");
      const milliseconds = timeout === undefined ? undefined : timeout * 1000;
      const accepted = failingOnSignal("accept", listener.descriptor.name, () => accept(listener, milliseconds));
      attachSocket(globOf(client), accepted);
      return client;
    } catch (error) {
      if (error instanceof IOError && error.code === "ETIMEDOUT") Socket.errstr = describeFailure(error);
      return glob.fail(error, undefined);
    }
  }

  /**
   * Whether the socket is connected. It is `false` while a non-blocking socket is still connecting, after a reset, and
   * for a handle that is not open. A peer that has closed normally does not make it `false`: read to learn that.
   *
   * @category Opening and closing
   */
  connected(): boolean {
    return this.opened() && this.#attempt("getpeername", false, isConnected);
  }

  /**
   * Writes all buffered output, and then ends reading (0, `SHUT_RD`), writing (1, `SHUT_WR`) or both (2, `SHUT_RDWR`).
   * When writing ends, the peer reads the end of the file. The handle stays open. Returns `true`, or `false` on
   * failure. Perl: `shutdown`.
   *
   * @category Opening and closing
   */
  shutdown(how: number): boolean {
    checkInt("how", how);
    return globOf(this).succeeds("shutdown", (stream) => shutDown(stream, how));
  }

  /**
   * Sends bytes at once, bypassing the buffer and the layers. On a datagram socket they are one datagram, which goes to
   * `to`, or else to the connected peer, or else to {@link peername}. Returns the number of bytes sent, or `undefined` on
   * failure. It throws for a character above 0xFF, and on a handle that moves text. Perl: `send`.
   *
   * @example
   * ```ts
   * import { IO } from "perlio";
   *
   * using server = new IO.Socket.INET({ LocalAddr: "127.0.0.1", Proto: "udp" });
   * using client = new IO.Socket.INET({ LocalAddr: "127.0.0.1", Proto: "udp" });
   * client.send("ping", 0, server.sockname());
   * server.send(`got ${server.recv(1500)}`);
   * console.log(client.recv(1500)); // got ping
   * ```
   * @category Writing
   */
  send(data: string | Uint8Array | Ref, flags?: number, to?: Address): number | undefined {
    const glob = globOf(this);
    try {
      return send(glob.open("send"), data, flags, to);
    } catch (error) {
      return glob.fail(error, undefined);
    }
  }

  /**
   * Receives up to `length` bytes, bypassing the buffer and the layers. On a datagram socket it takes one datagram, drops
   * the part that does not fit, and sets {@link peername} to the sender. Returns the bytes, `""` at the end of a
   * stream, or `undefined` on failure. It throws on a handle that moves text. Perl: `recv`.
   *
   * @category Reading
   */
  recv(length: number, flags?: number): string | undefined;
  /** The same into `buffer`. A `Ref` is replaced. Returns the number of bytes, or `undefined` on failure. */
  recv(buffer: Ref | Uint8Array, length: number, flags?: number): number | undefined;
  recv(first: Ref | Uint8Array | number, second?: number, third?: number): string | number | undefined {
    const glob = globOf(this);
    try {
      const stream = glob.open("recv");
      return typeof first === "object" ? receiveInto(stream, first, second, third) : receiveText(stream, first, second);
    } catch (error) {
      return glob.fail(error, undefined);
    }
  }

  /**
   * The value of an option: a number if it has the size of an `int`, and otherwise its bytes, for `unpack`. Returns
   * `undefined` on failure. Perl: `getsockopt`.
   *
   * @category Options
   */
  getsockopt(level: number, name: number): number | string | undefined {
    checkInt("level", level);
    checkInt("name", name);
    const value = this.#attempt("getsockopt", undefined, (endpoint) => endpoint.getOption(level, name));
    return typeof value === "object" ? byteString(value) : value;
  }

  /**
   * Sets an option to a number, or to bytes from `pack`. Returns `true`, or `false` on failure. Perl: `setsockopt`.
   *
   * @example
   * ```ts
   * import { IO } from "perlio";
   * import { IPPROTO_TCP, TCP_NODELAY } from "perlio/Socket";
   *
   * using server = new IO.Socket.INET({ LocalAddr: "127.0.0.1", Listen: 5 });
   * using client = new IO.Socket.INET(`127.0.0.1:${server.sockport()}`);
   * client.setsockopt(IPPROTO_TCP, TCP_NODELAY, 1);
   * ```
   * @category Options
   */
  setsockopt(level: number, name: number, value: number | boolean | string | Uint8Array): boolean {
    checkInt("level", level);
    checkInt("name", name);
    const packed = optionValue(value);
    return globOf(this).succeeds("setsockopt", (stream) =>
      endpointOf(stream, "setsockopt").setOption(level, name, packed),
    );
  }

  /**
   * {@link getsockopt} at the level `SOL_SOCKET`. Returns `undefined` on failure.
   *
   * @category Options
   */
  sockopt(name: number): number | string | undefined;
  /** {@link setsockopt} at the level `SOL_SOCKET`. Returns `true`, or `false` on failure. */
  sockopt(name: number, value: number | boolean | string | Uint8Array): boolean;
  sockopt(name: number, value?: number | boolean | string | Uint8Array): number | string | boolean | undefined {
    return arguments.length > 1 ? this.setsockopt(SOL_SOCKET, name, value!) : this.getsockopt(SOL_SOCKET, name);
  }

  /**
   * The most seconds that {@link accept} waits, or `undefined` for no limit. With an argument it sets the limit, and
   * returns the previous one. It does not limit reading or writing.
   *
   * @category Options
   */
  timeout(seconds?: number): number | undefined {
    const previous = this.#timeout;
    if (arguments.length > 0) this.#timeout = checkTimeout("seconds", seconds);
    return previous;
  }

  /**
   * The address of the other end. On a datagram socket it is the sender of the last {@link recv}, or the `to` of a later
   * {@link send}. Returns `undefined` on failure. Perl: `getpeername`.
   *
   * @category Addresses
   */
  peername(): Address | undefined {
    return this.#attempt("getpeername", undefined, (endpoint) => decodeAddress(endpoint.peerAddress()) as Address);
  }

  /**
   * The address of this end. Returns `undefined` on failure. Perl: `getsockname`.
   *
   * @category Addresses
   */
  sockname(): Address | undefined {
    return this.#attempt("getsockname", undefined, (endpoint) => decodeAddress(endpoint.ownAddress()) as Address);
  }

  #attempt<Result, Failed>(syscall: string, failed: Failed, action: (endpoint: Endpoint) => Result): Result | Failed {
    return globOf(this).attempt(syscall, failed, (stream) => action(endpointOf(stream, syscall)));
  }
}

/** Opens `socket` as `makePlan` says, and returns whether that worked. `className` is Perl's, for `errstr`. */
function configure(socket: Socket, className: string, makePlan: () => Plan): boolean {
  const glob = globOf(socket);
  try {
    // The lookup and the connect share one step, so that neither waits after a handler has run.
    const endpoint = restarting(() => {
      const plan = failingOnSignal("getaddrinfo", undefined, makePlan);
      socket.timeout(plan.timeout);
      return failingOnSignal("connect", plan.name, () => establish(plan));
    });
    attachSocket(glob, endpoint);
    return true;
  } catch (error) {
    if (error instanceof IOError) Socket.errstr = `${className}: ${describeFailure(error)}`;
    return glob.fail(error, false);
  }
}

/** The kinds of socket. */
// eslint-disable-next-line @typescript-eslint/no-namespace -- only a namespace makes IO.Socket.INET both a class and a type
export namespace Socket {
  /**
   * A TCP or UDP socket, over IPv4 or IPv6. Perl: `IO::Socket::INET`, `IO::Socket::IP`. See the
   * [guide to sockets](../../docs/sockets.md).
   *
   * @example
   * ```ts
   * import { IO } from "perlio";
   *
   * using server = new IO.Socket.INET({ LocalAddr: "127.0.0.1", Listen: 5, Timeout: 5 });
   * using client = new IO.Socket.INET({ PeerAddr: "127.0.0.1", PeerPort: server.sockport(), Timeout: 5 });
   * using peer = server.accept()!;
   * peer.say(`hello, ${peer.peerhost()}`);
   * console.log(client.getline());
   * ```
   */
  export class INET extends Socket<InetAddress> {
    /**
     * Connects to `"host:port"`, or makes the socket that the options describe. A failure throws an {@link IOError}, as
     * do later failures of the socket. With no argument the handle is not open.
     */
    constructor(options?: string | InetOptions) {
      super();
      if (arguments.length > 0) configure(this, "IO::Socket::INET", () => planInet(options!));
    }

    /**
     * Makes a handle that is not open, of the class that it is called on.
     *
     * @category Opening and closing
     */
    static override new<T extends Handle>(this: new () => T): T;
    /**
     * Connects to `"host:port"`, or makes the socket that the options describe. Returns `undefined` on failure, and
     * sets {@link Socket.errstr | errstr}.
     */
    static override new<T extends INET>(this: new () => T, options: string | InetOptions): T | undefined;
    static override new<T extends INET>(this: new () => T, options?: string | InetOptions): T | undefined {
      const socket = construct(this);
      return arguments.length === 0 || configure(socket, "IO::Socket::INET", () => planInet(options!))
        ? socket
        : undefined;
    }

    /**
     * The peer's IP address, such as `"127.0.0.1"`, or `undefined` on failure.
     *
     * @category Addresses
     */
    peerhost(): string | undefined {
      return this.peername()?.host;
    }

    /**
     * The peer's port, or `undefined` on failure.
     *
     * @category Addresses
     */
    peerport(): number | undefined {
      return this.peername()?.port;
    }

    /**
     * The IP address of this end, or `undefined` on failure.
     *
     * @category Addresses
     */
    sockhost(): string | undefined {
      return this.sockname()?.host;
    }

    /**
     * The port of this end, also if the system chose it, or `undefined` on failure.
     *
     * @category Addresses
     */
    sockport(): number | undefined {
      return this.sockname()?.port;
    }
  }

  /**
   * A socket between programs on one computer, whose address is a path. Perl: `IO::Socket::UNIX`. See the
   * [guide to sockets](../../docs/sockets.md).
   *
   * @example
   * ```ts
   * import { IO, unlink } from "perlio";
   *
   * using server = new IO.Socket.UNIX({ Local: "app.sock", Listen: 5 });
   * using client = new IO.Socket.UNIX("app.sock");
   * using peer = server.accept()!;
   * client.say("status");
   * console.log(peer.getline());
   * unlink("app.sock");
   * ```
   */
  export class UNIX extends Socket<UnixAddress> {
    /**
     * Connects to a path, or makes the socket that the options describe. A failure throws an {@link IOError}, as do
     * later failures of the socket. With no argument the handle is not open.
     */
    constructor(options?: Path | UnixOptions) {
      super();
      if (arguments.length > 0) configure(this, "IO::Socket::UNIX", () => planUnix(options!));
    }

    /**
     * Makes a handle that is not open, of the class that it is called on.
     *
     * @category Opening and closing
     */
    static override new<T extends Handle>(this: new () => T): T;
    /**
     * Connects to a path, or makes the socket that the options describe. Returns `undefined` on failure, and sets
     * {@link Socket.errstr | errstr}.
     */
    static override new<T extends UNIX>(this: new () => T, options: Path | UnixOptions): T | undefined;
    static override new<T extends UNIX>(this: new () => T, options?: Path | UnixOptions): T | undefined {
      const socket = construct(this);
      return arguments.length === 0 || configure(socket, "IO::Socket::UNIX", () => planUnix(options!))
        ? socket
        : undefined;
    }

    /**
     * The peer's path, `""` if it has none, or `undefined` on failure.
     *
     * @category Addresses
     */
    peerpath(): string | undefined {
      return this.peername()?.path;
    }

    /**
     * The path of this end, `""` if it has none, or `undefined` on failure.
     *
     * @category Addresses
     */
    hostpath(): string | undefined {
      return this.sockname()?.path;
    }
  }
}
