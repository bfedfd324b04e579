import { codeOf, IOError, Overdue } from "../../base/errors";
import { callSystem, throwUnlessInterrupted } from "../call";
import { Descriptor, type Transport } from "../Descriptor";
import { activeWatcher, yieldToSignalsIfDue } from "../interruptions";
import { isWindows } from "../native";
import { POLLIN, POLLOUT } from "../pollEvents";
import { waitFor } from "../wait";
import { familyOf } from "./sockaddr";
import { MSG_DONTWAIT, MSG_PEEK, SO_RCVTIMEO, SO_SNDTIMEO, SO_TYPE } from "./constants";
import { SOCK_DGRAM, SOCK_RAW, SOL_SOCKET } from "./constants";
import { Output } from "./Output";
import { socketCalls as calls } from "./SocketCalls";
import { Spinner } from "./Spinner";

const LARGEST_TRANSFER = 1 << 30;
/** Room for the value of any option. */
const OPTION_ROOM = 1024;
/** The errors that end a connection. The system reports one only once, and after that a read finds a normal end. */
const BREAKS = ["ECONNRESET", "ECONNABORTED", "ETIMEDOUT", "ECONNREFUSED", "EHOSTUNREACH", "ENETUNREACH"];

type Direction = "read" | "write";

/** The milliseconds that `SO_RCVTIMEO` and `SO_SNDTIMEO` allow a call. */
type Limits = Readonly<Record<Direction, number>>;

const NO_LIMITS: Limits = { read: Infinity, write: Infinity };

/** What all descriptors of one socket share. */
interface State {
  readonly family: number;
  readonly type: number;
  limits: Limits;
  /** The error that has ended the connection. */
  brokenBy?: string | undefined;
  /** The peer's address, once it is known. On a datagram socket, that of the last `recv` or addressed `send`. */
  peer?: Buffer | undefined;
}

/** One end of a socket: its transfers, options and addresses. It serves the reads and writes of its descriptor. */
export class Endpoint implements Transport {
  /** Input that was received for a call which then threw. The next `receive` gives it first. */
  private unread: Uint8Array | undefined = undefined;
  private hasJustWritten = false;
  private readonly spinner = new Spinner();

  private constructor(
    readonly descriptor: Descriptor,
    readonly state: State,
  ) {
    descriptor.transport = this;
  }

  /** Takes a socket that the system has just given out. `name` is what errors call it. */
  static fresh(fd: number, family: number, type: number, name: string): Endpoint {
    return new Endpoint(Descriptor.fresh(fd, name), { family, type, limits: NO_LIMITS });
  }

  /** The endpoint of any descriptor, such as an inherited one. Throws ENOTSOCK if it is not a socket. */
  static of(descriptor: Descriptor): Endpoint {
    if (descriptor.transport instanceof Endpoint) return descriptor.transport;
    const type = intIn(optionOf(descriptor, SOL_SOCKET, SO_TYPE));
    const family = familyOf(addressOf(descriptor, "getsockname"));
    return new Endpoint(descriptor, { family, type, limits: limitsOf(descriptor) });
  }

  /** Whether it carries messages with no connection. */
  get isDatagram(): boolean {
    return this.state.type === SOCK_DGRAM || this.state.type === SOCK_RAW;
  }

  serveCopy(copy: Descriptor): void {
    copy.transport = new Endpoint(copy, this.state);
  }

  read(buffer: Uint8Array, offset: number, length: number): number {
    // A peer that never stops sending must not keep a handler from running.
    yieldToSignalsIfDue();
    return length === 0 ? 0 : this.receive(portionOf(buffer, offset, length), 0);
  }

  write(bytes: Uint8Array, offset: number, length: number): number {
    return this.send(portionOf(bytes, offset, length), 0);
  }

  /** One `recv`. Returns the count, which is 0 at the end or for an empty datagram. */
  receive(room: Uint8Array, flags: number, sender?: Output): number {
    if (this.unread) return this.takeUnread(this.unread, room, flags);
    const count = this.transfer("read", room, flags, sender);
    if (count === 0 && room.length > 0 && this.state.brokenBy) throw this.failure(this.state.brokenBy, "read");
    return count;
  }

  putBack(bytes: Uint8Array): void {
    this.unread = Buffer.concat(this.unread ? [bytes, this.unread] : [bytes]);
  }

  /** One `send`. Returns the count, which may be short on a stream. */
  send(bytes: Uint8Array, flags: number, to?: Buffer): number {
    return this.transfer("write", bytes, flags, to);
  }

  /** A number for an option of the size of an `int`, and otherwise its bytes. */
  getOption(level: number, name: number): number | Buffer {
    const value = optionOf(this.descriptor, level, name);
    return value.length === Int32Array.BYTES_PER_ELEMENT ? intIn(value) : value;
  }

  setOption(level: number, name: number, value: number | Uint8Array): void {
    const bytes = typeof value === "number" ? new Uint8Array(Int32Array.of(value).buffer) : value;
    this.call("setsockopt", (fd) => calls().setsockopt(fd, level, name, bytes));
    if (level === SOL_SOCKET && (name === SO_RCVTIMEO || name === SO_SNDTIMEO)) this.learnLimits();
  }

  /** Reads the time limits from the system. */
  learnLimits(): void {
    this.state.limits = limitsOf(this.descriptor);
  }

  get hasLimits(): boolean {
    return this.state.limits.read !== Infinity || this.state.limits.write !== Infinity;
  }

  ownAddress(): Buffer {
    return addressOf(this.descriptor, "getsockname");
  }

  /** Asks the system only once, so that a server can still name a client that has gone. */
  peerAddress(): Buffer {
    this.state.peer ??= this.connectedAddress();
    return this.state.peer;
  }

  /** Throws ENOTCONN unless it is connected now. */
  connectedAddress(): Buffer {
    return addressOf(this.descriptor, "getpeername");
  }

  /** Makes a system call that does not wait. */
  call<Result>(syscall: string, action: (fd: number) => Result): Result {
    return callSystem(syscall, this.descriptor.name, () => action(this.descriptor.fd));
  }

  failure(code: string, syscall: string): IOError {
    return new IOError(code, syscall, { path: this.descriptor.name });
  }

  private takeUnread(unread: Uint8Array, room: Uint8Array, flags: number): number {
    const count = Math.min(unread.length, room.length);
    room.set(unread.subarray(0, count));
    if (!(flags & MSG_PEEK)) this.unread = count < unread.length ? unread.subarray(count) : undefined;
    return count;
  }

  /** `address` receives the sender of a read, or is the destination of a write. */
  private transfer(syscall: Direction, bytes: Uint8Array, flags: number, address?: Output | Buffer): number {
    const { descriptor } = this;
    const limit = this.state.limits[syscall];
    const deadline = limit === Infinity ? limit : performance.now() + limit;
    const mayWait = !descriptor.nonBlocking && !(flags & MSG_DONTWAIT);
    const expectsAnswer = syscall === "read" && this.hasJustWritten;
    this.hasJustWritten = syscall === "write";
    // On Windows each try would take three system calls.
    if (expectsAnswer && mayWait && !isWindows) {
      const count = this.spinner.spin(() => this.attempt(syscall, bytes, flags | MSG_DONTWAIT, address));
      if (count !== undefined) return count;
    }
    // Blocking in the call itself saves two system calls, but then neither a signal nor the deadline could end it.
    const allFlags = mayWait && (limit !== Infinity || activeWatcher()) ? flags | MSG_DONTWAIT : flags;
    for (;;) {
      const count = this.attempt(syscall, bytes, allFlags, address);
      if (count !== undefined) return count;
      if (!mayWait) throw this.failure("EAGAIN", syscall);
      if (waitFor(descriptor.fd, syscall === "read" ? POLLIN : POLLOUT, deadline) === 0) throw this.overdue(syscall);
    }
  }

  /** One system call. Returns the count, or undefined if the socket is not ready. */
  private attempt(syscall: Direction, bytes: Uint8Array, flags: number, address?: Output | Buffer): number | undefined {
    const { fd, name } = this.descriptor;
    try {
      if (syscall === "read") return calls().receive(fd, bytes, flags, address as Output | undefined);
      return calls().send(fd, bytes, flags, address as Buffer | undefined);
    } catch (error) {
      if (!this.isDatagram && BREAKS.includes(codeOf(error) ?? "")) this.state.brokenBy ??= codeOf(error);
      throwUnlessInterrupted(error, syscall, name);
      return undefined;
    }
  }

  /** The `syscall` is not "read" or "write", whose EAGAIN is never thrown to the program. */
  private overdue(direction: Direction): IOError {
    const [syscall, option] = direction === "read" ? ["recv", "SO_RCVTIMEO"] : ["send", "SO_SNDTIMEO"];
    const reason = `${syscall} failed: the time limit of ${option} has passed (EAGAIN)`;
    return new Overdue("EAGAIN", syscall, { path: this.descriptor.name, reason });
  }
}

function portionOf(bytes: Uint8Array, offset: number, length: number): Uint8Array {
  const most = Math.min(length, LARGEST_TRANSFER);
  return most === bytes.length ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset + offset, most);
}

function addressOf({ fd, name }: Descriptor, syscall: "getsockname" | "getpeername"): Buffer {
  const address = new Output();
  callSystem(syscall, name, () => calls()[syscall](fd, address));
  return address.bytes;
}

function optionOf({ fd, name: path }: Descriptor, level: number, name: number): Buffer {
  const value = new Output(OPTION_ROOM);
  callSystem("getsockopt", path, () => calls().getsockopt(fd, level, name, value));
  return value.bytes;
}

function limitsOf(descriptor: Descriptor): Limits {
  const limit = (name: number): number => calls().millisecondsIn(optionOf(descriptor, SOL_SOCKET, name)) || Infinity;
  return { read: limit(SO_RCVTIMEO), write: limit(SO_SNDTIMEO) };
}

function intIn(value: Buffer): number {
  return new Int32Array(value.buffer, value.byteOffset, 1)[0];
}
