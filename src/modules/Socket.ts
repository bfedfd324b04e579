/**
 * The constants for {@link perlio!IO.Socket | IO.Socket}, with this system's values. Perl: `Socket`.
 *
 * @example
 * ```ts
 * import { IO } from "perlio";
 * import { SO_KEEPALIVE, SOMAXCONN } from "perlio/Socket";
 *
 * using server = new IO.Socket.INET({ LocalAddr: "127.0.0.1", Listen: SOMAXCONN });
 * server.sockopt(SO_KEEPALIVE, 1);
 * ```
 * @module perlio/Socket
 * @group Reference
 */
export * from "../sys/sockets/constants";
