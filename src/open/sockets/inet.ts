// The options of IO.Socket.INET become a plan for each address that is worth trying.
import { checkOptions, checkString } from "../../base/arguments";
import { joinHostAndPort } from "../../sys/sockets/addresses";
import { anyAddress, familyOf } from "../../sys/sockets/sockaddr";
import { AF_INET, AF_UNSPEC, SO_BROADCAST, SO_REUSEADDR, SO_REUSEPORT, SOCK_STREAM } from "../../sys/sockets/constants";
import { SOCK_DGRAM, SOCK_RAW } from "../../sys/sockets/constants";
import { addressesOf, badHost } from "../../sys/sockets/resolver";
import { platform } from "../../sys/platform";
import type { Plan, Route } from "./establish";
import { type InetOptions, SHARED_OPTIONS, sharedSettings } from "./options";
import { type HostAndPort, invalid, numberOrName, portNumber, protocolNumber, splitAddress } from "./specs";
import { typeForProtocol, typeForService } from "./specs";

const OPTIONS = [
  ...["PeerAddr", "PeerHost", "PeerPort", "LocalAddr", "LocalHost", "LocalPort", "Proto"],
  ...["ReuseAddr", "Reuse", "ReusePort", "Broadcast", "MultiHomed", ...SHARED_OPTIONS],
];
const NOWHERE: HostAndPort = { host: undefined, port: undefined };

export function planInet(given: string | InetOptions): Plan {
  const options = typeof given === "string" ? { PeerAddr: given } : given;
  checkOptions(options, OPTIONS);
  const settings = sharedSettings(options);
  const isServer = settings.queue !== undefined;
  const local = endOf(options, "Local");
  const peer = isServer ? NOWHERE : endOf(options, "Peer");

  const protocol = protocolNumber(numberOrName("Proto", options.Proto) || "0");
  const type = settings.type ?? (protocol ? typeForProtocol(protocol) : typeForService(local.port ?? peer.port));
  const [localPort, peerPort] = [portNumber(local.port, type), portNumber(peer.port, type)];
  if (!isServer && type !== SOCK_DGRAM && type !== SOCK_RAW) checkPeer(options, peer, peerPort);

  const locals = local.host === undefined ? undefined : ipv4First(addressesOf(local.host, localPort, AF_UNSPEC));
  /** What a socket of this family may be bound to. Undefined leaves that to the system. */
  const localsIn = (family: number): (Buffer | undefined)[] =>
    locals?.filter((address) => familyOf(address) === family) ?? [
      isServer || local.port !== undefined ? anyAddress(family, localPort) : undefined,
    ];

  let routes: Route[];
  if (peer.host === undefined) {
    // A server takes only the first address. If that is in use, a second server must fail and not take the next.
    const family = locals ? familyOf(locals[0]) : AF_INET;
    routes = [{ family, local: localsIn(family)[0], peer: undefined }];
  } else {
    const peers = addressesOf(peer.host, peerPort, AF_UNSPEC);
    routes = (type === SOCK_STREAM ? peers : ipv4First(peers)).flatMap((address) => {
      const family = familyOf(address);
      return localsIn(family).map((from) => ({ family, local: from, peer: address }));
    });
    if (routes.length === 0) throw badHost(peer.host, `it has no address of the same family as '${local.host}'`);
  }

  const named = peer.host === undefined ? local : peer;
  const name = (named.host ?? named.port) ? joinHostAndPort(named.host ?? "*", named.port ?? 0) : "socket";
  return { ...settings, name, type, protocol, flags: flagsOf(options, type), routes };
}

function endOf(options: InetOptions, end: "Peer" | "Local"): HostAndPort {
  const key = options[`${end}Addr`] == null ? (`${end}Host` as const) : (`${end}Addr` as const);
  const address = options[key] == null ? undefined : checkString(key, options[key]);
  return splitAddress(address, numberOrName(`${end}Port`, options[`${end}Port`]));
}

/** A client that asks for a connection must name both a host and a port. */
function checkPeer({ PeerAddr, PeerHost }: InetOptions, { host, port }: HostAndPort, number: number): void {
  const address = PeerAddr ?? PeerHost;
  if (address == null && port === undefined) return;
  if (host === undefined) throw badHost(address ?? "", "no host is given");
  if (number === 0) throw invalid("connect", `Cannot determine remote port: '${host}' needs one from 1 to 65535`);
}

/** Where a wrong choice would not fail, IPv4 is preferred, since Perl's IO::Socket::INET knows nothing else. */
function ipv4First(addresses: Buffer[]): Buffer[] {
  return addresses.toSorted((a, b) => Number(familyOf(b) === AF_INET) - Number(familyOf(a) === AF_INET));
}

/** The options to turn on before the socket is bound. */
function flagsOf({ ReuseAddr, Reuse, ReusePort, Broadcast }: InetOptions, type: number): number[] {
  const flags = [];
  const wouldShare = type === SOCK_STREAM && platform.reuseSharesPorts;
  if ((ReuseAddr || Reuse) && !wouldShare) flags.push(SO_REUSEADDR);
  if (ReusePort) flags.push(SO_REUSEPORT);
  if (Broadcast) flags.push(SO_BROADCAST);
  return flags;
}
