import fs from "node:fs";
import { F_SETFL, LOCK_NB, LOCK_UN, O_BINARY, O_NONBLOCK, O_RDWR, O_TEXT, SEEK_SET } from "./constants";
import { codeOf, IOError, toIOError } from "../base/errors";
import { callSystem, throwUnlessInterrupted } from "./call";
import { hold, holdings, LAST_STANDARD, release, standardUse, standardUsers } from "./holds";
import { activeWatcher, failingOnSignal } from "./interruptions";
import { lazily } from "../base/lazily";
import { mayAccess } from "../base/runtime";
import { nameInErrors, type Path, type SystemPath, systemPath } from "./paths";
import { descriptorCalls as calls, fileCalls, writeOnce } from "./platform";
import { POLLIN, POLLOUT } from "./pollEvents";
import { noteFileLock } from "./fileLocks";
import { addLocker, hasRecordLocks, LOCKING_REQUESTS, removeLocker } from "./recordLocks";
import { type FileKind, kindOfFile } from "./stat";
import type { Child } from "./System";
import { join, offer } from "./threads";

const waiting = lazily(() => require("./wait") as typeof import("./wait"));
const blocking = lazily(() => require("./blocking") as typeof import("./blocking"));

const LARGEST_TRANSFER = 1 << 30;
const REREAD_SIZE = 65536;

/** Does the reads and writes of a socket, with the contracts of the descriptor's own. */
export interface Transport {
  readonly isDatagram: boolean;
  read(buffer: Uint8Array, offset: number, length: number): number;
  write(bytes: Uint8Array, offset: number, length: number): number;
  /** Gives another descriptor of the same socket a transport too. */
  serveCopy(copy: Descriptor): void;
}

/** One hold on an open file descriptor, which is closed with its last hold. Every failure is an IOError. */
export class Descriptor {
  /** Whether the program asked not to wait. Otherwise EAGAIN, which Node causes on standard streams, means wait. */
  nonBlocking = false;
  /** The command at the other end. */
  child: Child | undefined;
  /** Set once it is used as a socket. */
  transport: Transport | undefined;
  /** Runs before each read. */
  beforeRead: (() => void) | undefined;
  /** Runs when the hold is given up. It does not throw. */
  beforeRelease: (() => void) | undefined;
  /** The kind of lock that may be held through it. Closing any descriptor of the file drops a lock on records. */
  lock: "file" | "records" | undefined;
  /** Whether the descriptor was already open, and so may belong to other code or another thread. */
  isAdopted = false;
  private cachedKind: FileKind | undefined;
  private isShared = true;
  /** The offset after a seek that `skipTo` made without a system call. Reads and writes then pass it explicitly. */
  private pendingOffset: number | null = null;
  /** A seek up to here cannot fail, because the file has been this long or an earlier seek went this far. */
  private safeOffset = 0;
  private hasSought = false;

  /** `name` is what errors call it. */
  constructor(
    public fd: number,
    readonly name: string,
  ) {
    hold(fd);
  }

  static open(path: Path, flags: number, permissions: number): Descriptor {
    const file = systemPath(path);
    const name = nameInErrors(file);
    const fifo = activeWatcher() && mayWaitToOpen(file, flags) ? openFifo(file, flags, permissions) : undefined;
    if (fifo !== undefined) return Descriptor.fresh(fifo, name);
    // Node's descriptors are always binary: line ends are the business of :crlf.
    const fd = callSystem("open", name, () => fileCalls().openSync(file, flags & ~(O_BINARY | O_TEXT), permissions));
    const descriptor = Descriptor.fromNode(fd, name);
    descriptor.nonBlocking = (flags & O_NONBLOCK) !== 0;
    return descriptor;
  }

  /** The first hold on a number that `fs.open` has just given out. */
  static fromNode(fd: number, name: string): Descriptor {
    const descriptor = Descriptor.fresh(fd, name);
    holdings[fd]!.isFromNode = true;
    descriptor.shared = false;
    return descriptor;
  }

  /** Takes a hold on a descriptor that is open already. */
  static adopt(fd: number, name: string): Descriptor {
    checkOpen(fd, name);
    const descriptor = new Descriptor(fd, name);
    const holding = holdings[fd]!;
    if (holding.count === 1 && fd > LAST_STANDARD) {
      holding.isCounted = join(fd);
      descriptor.isAdopted = !holding.isCounted;
    }
    return descriptor;
  }

  /** The first hold on a number that the system has just given out. */
  static fresh(fd: number, name: string): Descriptor {
    holdings[fd] = undefined;
    return new Descriptor(fd, name);
  }

  /** A new descriptor for the same open file as `fd`. */
  static duplicate(fd: number, name: string): Descriptor {
    checkOpen(fd, name);
    return Descriptor.fresh(
      callSystem("dup", name, () => calls().dup(fd)),
      name,
    );
  }

  /** The reading and the writing end of a new pipe. */
  static pipe(name: string): [Descriptor, Descriptor] {
    const [reading, writing] = callSystem("pipe", name, () => calls().pipe());
    return [Descriptor.fresh(reading, name), Descriptor.fresh(writing, name)];
  }

  /** Whether something other than this hold may move the file's offset, or depend on it. */
  get shared(): boolean {
    return this.isShared;
  }

  set shared(isShared: boolean) {
    this.tellSystem();
    this.isShared = isShared;
  }

  /** Whether it is a file on a disk, which has offsets and never makes a reader wait for a writer. */
  get seekable(): boolean {
    return this.kind === "file";
  }

  get mayWait(): boolean {
    return !this.seekable;
  }

  get kind(): FileKind {
    if (this.transport) return "socket";
    return this.cachedKind ?? this.learn(this.stat());
  }

  /** A path by which to open the file again. Without /proc, it may lead to another file by now. */
  get pathToSelf(): string {
    const inProc = `/proc/self/fd/${this.fd}`;
    return process.platform === "linux" && mayAccess("read", inProc) ? inProc : this.name;
  }

  get isTerminal(): boolean {
    // Loading node:tty is slow.
    if (this.kind !== "device") return false;
    return (require("node:tty") as typeof import("node:tty")).isatty(this.fd);
  }

  /** One read. Returns the count, 0 at the end. */
  read(buffer: Uint8Array, offset: number, length: number): number {
    this.beforeRead?.();
    if (this.transport) return this.transport.read(buffer, offset, length);
    const most = Math.min(length, LARGEST_TRANSFER);
    for (;;) {
      if (activeWatcher() && most > 0) blocking().awaitInput(this);
      try {
        return this.advance(fileCalls().readSync(this.fd, buffer, offset, most, this.pendingOffset));
      } catch (error) {
        this.recover(error, "read");
      }
    }
  }

  /** One write. Returns the count, which may be short. */
  write(bytes: Uint8Array, offset: number, length: number): number {
    if (this.transport) return this.transport.write(bytes, offset, length);
    const { fd, pendingOffset } = this;
    const most = Math.min(length, LARGEST_TRANSFER);
    for (;;) {
      try {
        if (pendingOffset !== null) return this.advance(fs.writeSync(fd, bytes, offset, most, pendingOffset));
        if (!activeWatcher()) return writeOnce(fd, bytes, offset, most);
        return blocking().writeWhatFits(this, most, (count) => writeOnce(fd, bytes, offset, count));
      } catch (error) {
        this.recover(error, "write");
      }
    }
  }

  /** Fills `room` from the offset `position`, and returns the count, which is less only at the end. */
  readAt(room: Uint8Array, position: number): number {
    return this.transferAt("read", room, position);
  }

  writeAt(bytes: Uint8Array, position: number): void {
    if (this.transferAt("write", bytes, position) < bytes.length)
      throw new IOError("EIO", "write", { path: this.name });
  }

  /**
   * The file's bytes from the offset `from` on, leaving the offset alone. A chunk lasts until the next is asked for.
   */
  *reread(readable: boolean, from: number): Generator<Buffer> {
    if (!readable && this.stat().size <= from) return;
    const holding = holdings[this.fd]!;
    if (!readable) holding.reader ??= this.openForReading();
    const fd = readable ? this.fd : holding.reader;
    if (fd === undefined) return;
    const buffer = Buffer.allocUnsafe(REREAD_SIZE);
    for (let position = from, count; ; position += count) {
      count = this.call("read", () => fs.readSync(fd, buffer, 0, buffer.length, position));
      if (count === 0) return;
      yield buffer.subarray(0, count);
    }
  }

  /** Call it before the program is given `fd`, with which it can move the offset, or share the file with a worker. */
  reveal(): void {
    this.shared = true;
    const holding = holdings[this.fd]!;
    if (this.fd > LAST_STANDARD) holding.isCounted ||= offer(this.fd);
  }

  seek(offset: number, whence: number): number {
    if (whence !== SEEK_SET) this.tellSystem();
    const reached = this.call("lseek", () => calls().lseek(this.fd, offset, whence));
    this.pendingOffset = null;
    this.hasSought = true;
    this.safeOffset = Math.max(this.safeOffset, reached);
    return reached;
  }

  /**
   * Seeks without a system call, if nothing else depends on the offset and the call could not fail. Returns whether it
   * did. The first seek is never skipped, since it proves that `tellSystem` will work.
   */
  skipTo(offset: number): boolean {
    if (this.isShared || !this.hasSought || !this.seekable || offset < 0 || offset > this.safeOffset) return false;
    this.pendingOffset = offset;
    return true;
  }

  /** Makes the `lseek` that `skipTo` left out, if there is one. */
  tellSystem(): void {
    if (this.pendingOffset !== null) this.seek(this.pendingOffset, SEEK_SET);
  }

  stat(): fs.Stats {
    return this.call("fstat", () => fs.fstatSync(this.fd));
  }

  size(): number {
    return this.stat().size;
  }

  /** Caches the file's type and size, so that `kind` needs no second `fstat`. */
  learn(stats: fs.Stats): FileKind {
    this.safeOffset = Math.max(this.safeOffset, stats.size);
    this.cachedKind = kindOfFile(stats);
    return this.cachedKind;
  }

  truncate(length: number): void {
    if (length < 0) throw new IOError("EINVAL", "ftruncate", { path: this.name });
    this.call("ftruncate", () => fileCalls().ftruncateSync(this.fd, length));
  }

  sync(): void {
    this.call("fsync", () => fileCalls().fsyncSync(this.fd));
  }

  flock(operation: number): void {
    const isInterruptible = activeWatcher() && !(operation & (LOCK_NB | LOCK_UN));
    this.call("flock", () => (isInterruptible ? blocking() : calls()).flock(this.fd, operation));
    if (this.lock !== "records") this.lock = operation & LOCK_UN ? undefined : "file";
    noteFileLock(this, !(operation & LOCK_UN));
  }

  control(syscall: "fcntl" | "ioctl", request: number, argument: number | Uint8Array): number {
    this.tellSystem();
    const result = this.call(syscall, () =>
      syscall === "fcntl" && activeWatcher()
        ? blocking().fcntl(this.fd, request, argument)
        : calls().control(syscall, this.fd, request, argument),
    );
    if (syscall === "fcntl" && request === F_SETFL) this.nonBlocking = (Number(argument) & O_NONBLOCK) !== 0;
    if (syscall === "fcntl" && LOCKING_REQUESTS.includes(request)) {
      this.lock = "records";
      addLocker(this);
    }
    return result;
  }

  /** Whether closing it could drop a lock that this thread has taken. */
  guardsLock(): boolean {
    return !!this.lock || hasRecordLocks(this.fd);
  }

  /** Returns whether it was blocking, and changes that if `on` is given. */
  blocking(on?: boolean): boolean {
    const waited = this.call("fcntl", () => calls().blocking(this.fd, on));
    // Node makes the standard descriptors non-blocking unasked, and they go on acting as blocking ones.
    const was = this.fd <= LAST_STANDARD ? !this.nonBlocking : waited;
    if (on !== undefined) this.nonBlocking = !on;
    return was;
  }

  /** Makes this the file of the standard handle `fd`. It gets that number as soon as it can. */
  moveTo(fd: number): void {
    standardUsers[fd] = this;
    this.shared = true;
    if (fd !== this.fd) this.call("dup2", () => standardUse.onChange(fd));
  }

  /** Changes to the number `fd`, which has the same open file. */
  renumber(fd: number): void {
    const old = this.fd;
    this.fd = fd;
    hold(fd);
    release(old);
  }

  /** Gives up the hold. Call it once: after a failed close the number is gone all the same, so it is never retried. */
  release(closeOwn?: (fd: number) => void): void {
    this.beforeRelease?.();
    if (this.lock) {
      removeLocker(this);
      noteFileLock(this, false);
    }
    const used = standardUsers.indexOf(this);
    if (used >= 0) standardUsers[used] = undefined;
    this.call("close", () => release(this.fd, closeOwn));
  }

  /** A second descriptor on a write-only file, unless it may not be read or its name now leads elsewhere. */
  private openForReading(): number | undefined {
    const path = this.pathToSelf;
    if (!mayAccess("read", path)) return undefined;
    try {
      return fs.statSync(path).ino === this.stat().ino ? fs.openSync(path, "r") : undefined;
    } catch (error) {
      if (codeOf(error) === "EACCES" || codeOf(error) === "ENOENT") return undefined;
      throw toIOError(error, "open", this.name);
    }
  }

  private advance(count: number): number {
    if (this.pendingOffset !== null) this.pendingOffset += count;
    return count;
  }

  private transferAt(syscall: "read" | "write", bytes: Uint8Array, position: number): number {
    let count = 0;
    while (count < bytes.length) {
      const length = Math.min(bytes.length - count, LARGEST_TRANSFER);
      try {
        const step =
          syscall === "read"
            ? fs.readSync(this.fd, bytes, count, length, position + count)
            : fs.writeSync(this.fd, bytes, count, length, position + count);
        if (step === 0) break;
        count += step;
      } catch (error) {
        this.recover(error, syscall);
      }
    }
    return count;
  }

  /** Handles a failed read or write. If it returns, the call should be made again. */
  recover(error: unknown, syscall: "read" | "write"): void {
    if (codeOf(error) !== "EAGAIN" || this.nonBlocking) return throwUnlessInterrupted(error, syscall, this.name);
    waiting().waitAfterEagain(this.fd, syscall === "read" ? POLLIN : POLLOUT);
  }

  private call<Result>(syscall: string, action: () => Result): Result {
    return callSystem(syscall, this.name, action);
  }
}

function checkOpen(fd: number, path: string): void {
  if (fd < 0 || fd >= 2 ** 31) throw new IOError("EBADF", "fdopen", { path });
  callSystem("fdopen", path, () => fs.fstatSync(fd));
}

/** Whether an open may have to wait for the other end of a FIFO. */
export function mayWaitToOpen(path: SystemPath, flags: number): boolean {
  return (flags & (O_NONBLOCK | O_RDWR)) === 0 && blocking().isFifo(path);
}

/** As in Perl, a handler that returns ends the wait for the other end with EINTR. */
function openFifo(path: SystemPath, flags: number, permissions: number): number {
  const name = nameInErrors(path);
  return failingOnSignal("open", name, () =>
    callSystem("open", name, () => blocking().openFifo(path, flags, permissions)),
  );
}
