import { errno, IO, type InetOptions, pack } from "../../../src";
import { AF_UNIX, SO_LINGER, SOCK_STREAM } from "../../../src/modules/Socket";
import { isWindows, skipping } from "../../support/platform";
import "../../support/sameHandles";

export const LOOPBACK = "127.0.0.1";

const opened: IO.Handle[] = [];

afterEach(() => {
  for (const handle of opened.splice(0)) {
    try {
      handle.close();
    } catch {
      // Many tests break a connection on purpose.
    }
  }
});

/** Closes the handle after the test. */
export function kept<T extends IO.Handle>(handle: T | undefined): T {
  if (!handle) throw new Error(`no socket: ${errno}; ${IO.Socket.errstr}`);
  opened.push(handle);
  return handle;
}

export const listener = (options: InetOptions = {}) =>
  kept(IO.Socket.INET.new({ LocalAddr: LOOPBACK, Listen: 5, ...options }));

export const clientOf = (server: IO.Socket.INET, options: InetOptions = {}) =>
  kept(IO.Socket.INET.new({ PeerAddr: server.sockhost(), PeerPort: server.sockport(), ...options }));

export const datagramSocket = (options: InetOptions = {}) =>
  kept(IO.Socket.INET.new({ LocalAddr: LOOPBACK, Proto: "udp", ...options }));

/** The two ends of a TCP connection. */
export function connection(): [IO.Socket.INET, IO.Socket.INET] {
  const server = listener();
  return [clientOf(server), kept(server.accept())];
}

export const pair = (type = SOCK_STREAM) => IO.Socket.socketpair(AF_UNIX, type, 0).map(kept);

/** A port on which nothing listens. A connection keeps it from being given to another program during the test. */
export const closedPort = () => connection()[0].sockport()!;

/** Closes the socket so that its peer gets a reset. */
export function reset(socket: IO.Socket) {
  socket.sockopt(SO_LINGER, pack(isWindows ? "SS" : "ii", 1, 0));
  socket.close();
}

/** The value of `SO_RCVTIMEO` or `SO_SNDTIMEO`, for less than a second. */
export const timeLimit = (milliseconds: number) => (isWindows ? milliseconds : pack("l!l!", 0, milliseconds * 1000));

/** A server that answers no further connection, because its queue is full. */
export function fullServer() {
  const server = listener({ Listen: 1 });
  for (let count = 0; count < 2; count++) clientOf(server);
  return server;
}

export const withFullQueue =
  process.platform === "linux" ? test : skipping(test, "needs Linux, where a full queue leaves a client waiting");

const hasIPv6 = IO.Socket.INET.new({ LocalAddr: "::1", Proto: "udp" })?.close();
export const withIPv6 = hasIPv6 ? test : skipping(test, "needs IPv6 on the loopback interface");
