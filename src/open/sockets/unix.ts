// The options of IO.Socket.UNIX become a plan.
import { checkOptions, wrongType } from "../../base/arguments";
import { asBuffer, isBytes } from "../../base/strings";
import { bytesOfName, isPath, type Path, systemPath } from "../../sys/paths";
import { nameOfAddress } from "../../sys/sockets/addresses";
import { unixAddress } from "../../sys/sockets/sockaddr";
import { AF_UNIX, SOCK_DGRAM, SOCK_STREAM } from "../../sys/sockets/constants";
import type { Plan } from "./establish";
import { SHARED_OPTIONS, sharedSettings, type UnixOptions } from "./options";

const OPTIONS = ["Peer", "Local", ...SHARED_OPTIONS];

export function planUnix(given: Path | UnixOptions): Plan {
  const options = isPath(given) ? { Peer: given } : given;
  checkOptions(options, OPTIONS);
  const settings = sharedSettings(options);
  const type = settings.type ?? SOCK_STREAM;
  // As in Perl, `Listen` means nothing for datagrams, and a server ignores `Peer`.
  const queue = type === SOCK_DGRAM ? undefined : settings.queue;
  const local = options.Local == null ? undefined : addressOfPath("Local", options.Local, "bind");
  const peer = options.Peer == null || queue ? undefined : addressOfPath("Peer", options.Peer, "connect");
  const named = peer ?? local;
  const name = named ? nameOfAddress(named) : "socket";
  return { ...settings, name, type, queue, protocol: 0, flags: [], routes: [{ family: AF_UNIX, local, peer }] };
}

/** `option` is what errors call the path. */
export function addressOfPath(option: string, path: unknown, syscall: string): Buffer {
  if (!isPath(path)) throw wrongType(option, "a string, a URL or a Uint8Array", path);
  if (typeof path === "string") return unixAddress(bytesOfName(path), syscall);
  return unixAddress(isBytes(path) ? asBuffer(path) : Buffer.from(systemPath(path)), syscall);
}
