// Carries out a plan: makes a socket, binds it, and then listens or connects.
import { IOError } from "../../base/errors";
import { bind, connect, createSocket, finishConnecting, listen, startConnecting } from "../../sys/sockets/connections";
import { SOL_SOCKET } from "../../sys/sockets/constants";
import type { Endpoint } from "../../sys/sockets/Endpoint";
import type { SharedSettings } from "./options";

/** One way to set the socket up. An address is undefined where that step is left out. */
export interface Route {
  family: number;
  local: Buffer | undefined;
  peer: Buffer | undefined;
}

export interface Plan extends SharedSettings {
  /** What errors call the socket. */
  name: string;
  type: number;
  protocol: number;
  /** The `SO_` options to turn on. */
  flags: readonly number[];
  /** At least one. They are tried in order. */
  routes: readonly Route[];
}

/** These say that the system cannot use an address at all, so the error of any other address tells more. */
const UNUSABLE = ["EAFNOSUPPORT", "EADDRNOTAVAIL", "ENETUNREACH"];

/** Returns the socket of the first route that works. */
export function establish(plan: Plan): Endpoint {
  const failures: IOError[] = [];
  for (const route of plan.routes) {
    try {
      return follow(route, plan);
    } catch (error) {
      if (!(error instanceof IOError)) throw error;
      failures.push(error);
    }
  }
  throw failures.findLast(({ code }) => !UNUSABLE.includes(code)) ?? failures[0];
}

function follow(route: Route, plan: Plan): Endpoint {
  const endpoint = createSocket(route.family, plan.type, plan.protocol, plan.name);
  try {
    if (!plan.isBlocking) endpoint.descriptor.blocking(false);
    for (const flag of plan.flags) endpoint.setOption(SOL_SOCKET, flag, 1);
    if (route.local) bind(endpoint, route.local);
    if (plan.queue !== undefined) listen(endpoint, plan.queue);
    else if (route.peer) reach(endpoint, route.peer, plan, route === plan.routes.at(-1));
    return endpoint;
  } catch (error) {
    endpoint.descriptor.release();
    throw error;
  }
}

function reach(endpoint: Endpoint, peer: Buffer, { isBlocking, timeout }: Plan, isLastRoute: boolean): void {
  // As in Perl, a timeout of 0 sets no limit on a blocking socket.
  if (timeout || isBlocking) return connect(endpoint, peer, timeout ? timeout * 1000 : Infinity);
  const isConnected = startConnecting(endpoint, peer);
  // An address that has refused already, as ::1 often does for "localhost", must not hide the next one.
  if (!isConnected && !isLastRoute) finishConnecting(endpoint, 0);
}
