import fs from "node:fs";
import type { Child } from "../process/child";
import { F_SETFL, LOCK_UN, O_BINARY, O_NONBLOCK, O_TEXT, SEEK_SET } from "./constants";
import { codeOf, IOError, toIOError } from "../base/errors";
import { callSystem, throwUnlessInterrupted } from "./call";
import { closeForeign, hold, holdings, LAST_STANDARD, letGo, standardUsers } from "./holds";
import { lazily } from "../base/lazily";
import { nameInErrors, type Path, systemPath } from "./paths";
import { descriptorCalls as calls, fileCalls, writeOnce } from "./platform";
import { addLocker, hasRecordLocks, LOCKING_REQUESTS, removeLocker } from "./recordLocks";
import { isPipe } from "./stat";
import { join, offer } from "./threads";

const poll = lazily(() => require("./poll") as typeof import("./poll"));
export const standard = lazily(() => require("../process/standard") as typeof import("../process/standard"));

const LARGEST_TRANSFER = 1 << 30;
const REREAD_SIZE = 65536;

/** A "device" may make a caller wait, as a terminal does. A directory, and the null device and its kin, are "other". */
type Kind = "file" | "pipe" | "socket" | "device" | "other";

/** One hold on an open file descriptor, which is closed with its last hold. Every failure is an IOError. */
export class Descriptor {
  /** Whether the program asked not to wait. Otherwise EAGAIN, which Node causes on standard streams, means wait. */
  nonBlocking = false;
  /** The command at the other end. */
  child: Child | undefined;
  /** Runs before each read. */
  beforeRead: (() => void) | undefined;
  /** Runs when the hold is given up. It does not throw. */
  beforeRelease: (() => void) | undefined;
  /** Set while a lock may depend on it. One on records also goes with any other descriptor of the file. */
  lock: "file" | "records" | undefined;
  /** Whether the number was open before, and so may be another's. */
  isAdopted = false;
  private known: Kind | undefined;
  private isShared = true;
  /** The offset, after a seek that the system has not been told of. Each transfer then names it. */
  private place: number | null = null;
  /** The file has been this long, or a seek has gone this far, so the system accepts any offset up to here. */
  private reach = 0;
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
    if (holding.count === 1 && fd > LAST_STANDARD) descriptor.isAdopted = !(holding.isCounted = join(fd));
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

  /** Whether something other than this hold may move the file's offset, or go by it. */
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

  get kind(): Kind {
    return this.known ?? this.learn(this.stat());
  }

  /** A name by which the file may be opened again, if it still leads there. */
  get pathToSelf(): string {
    return process.platform === "linux" ? `/proc/self/fd/${this.fd}` : this.name;
  }

  get isTerminal(): boolean {
    // Loading node:tty is slow.
    if (this.kind !== "device") return false;
    return (require("node:tty") as typeof import("node:tty")).isatty(this.fd);
  }

  /** One read. Returns the count, 0 at the end. */
  read(buffer: Uint8Array, offset: number, length: number): number {
    this.beforeRead?.();
    for (;;) {
      try {
        return this.moved(
          fileCalls().readSync(this.fd, buffer, offset, Math.min(length, LARGEST_TRANSFER), this.place),
        );
      } catch (error) {
        this.recover(error, "read");
      }
    }
  }

  /** One write. Returns the count, which may be short. */
  write(bytes: Uint8Array, offset: number, length: number): number {
    const { fd, place } = this;
    const most = Math.min(length, LARGEST_TRANSFER);
    for (;;) {
      try {
        if (place === null) return writeOnce(fd, bytes, offset, most);
        return this.moved(fs.writeSync(fd, bytes, offset, most, place));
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

  /** The file's bytes from the offset `from` on, leaving the offset alone. A chunk lasts until the next is asked for. */
  *reread(readable: boolean, from: number): Generator<Buffer> {
    if (!readable && this.stat().size <= from) return;
    const fd = readable ? this.fd : (holdings[this.fd]!.reader ??= this.openForReading());
    if (fd === undefined) return;
    const buffer = Buffer.allocUnsafe(REREAD_SIZE);
    for (let position = from, count; ; position += count) {
      count = this.call("read", () => fs.readSync(fd, buffer, 0, buffer.length, position));
      if (count === 0) return;
      yield buffer.subarray(0, count);
    }
  }

  /** Says that the program is being given the number, with which it can move the offset, or pass it to a worker. */
  reveal(): void {
    this.shared = true;
    const holding = holdings[this.fd]!;
    if (this.fd > LAST_STANDARD) holding.isCounted ||= offer(this.fd);
  }

  seek(offset: number, whence: number): number {
    if (whence !== SEEK_SET) this.tellSystem();
    const reached = this.call("lseek", () => calls().lseek(this.fd, offset, whence));
    this.place = null;
    this.hasSought = true;
    this.reach = Math.max(this.reach, reached);
    return reached;
  }

  /**
   * Seeks with no system call, if nothing else goes by the offset and the call could not fail. Says whether it has. The
   * first seek is never skipped: it shows that `tellSystem` will work.
   */
  skipTo(offset: number): boolean {
    if (this.isShared || !this.hasSought || !this.seekable || offset < 0 || offset > this.reach) return false;
    this.place = offset;
    return true;
  }

  /** Makes up for the system call that `skipTo` saved. */
  tellSystem(): void {
    if (this.place !== null) this.seek(this.place, SEEK_SET);
  }

  stat(): fs.Stats {
    return this.call("fstat", () => fs.fstatSync(this.fd));
  }

  size(): number {
    return this.stat().size;
  }

  /** Saves `kind` the asking. */
  learn(stats: fs.Stats): Kind {
    // On Linux the major number 1 is that of the null device and its kin.
    const isDevice = stats.isCharacterDevice() && !(process.platform === "linux" && stats.rdev >> 8 === 1);
    this.reach = Math.max(this.reach, stats.size);
    if (stats.isFile() || stats.isBlockDevice()) return (this.known = "file");
    return (this.known = isPipe(stats) ? "pipe" : stats.isSocket() ? "socket" : isDevice ? "device" : "other");
  }

  truncate(length: number): void {
    if (length < 0) throw new IOError("EINVAL", "ftruncate", { path: this.name });
    this.call("ftruncate", () => fileCalls().ftruncateSync(this.fd, length));
  }

  sync(): void {
    this.call("fsync", () => fileCalls().fsyncSync(this.fd));
  }

  flock(operation: number): void {
    this.call("flock", () => calls().flock(this.fd, operation));
    if (this.lock !== "records") this.lock = operation & LOCK_UN ? undefined : "file";
  }

  control(syscall: "fcntl" | "ioctl", request: number, argument: number | Uint8Array): number {
    this.tellSystem();
    const result = this.call(syscall, () => calls().control(syscall, this.fd, request, argument));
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

  /** Becomes the standard file `fd`, and moves to that number as soon as it can. */
  moveTo(fd: number): void {
    standardUsers[fd] = this;
    this.shared = true;
    if (fd !== this.fd) this.call("dup2", () => standard().settle(fd));
  }

  /** Changes to the number `fd`, which has the same open file. */
  renumber(fd: number): void {
    const old = this.fd;
    hold((this.fd = fd));
    close(old);
  }

  /** Gives up the hold. Call it once: after a failed close the number is gone all the same, so it is never retried. */
  release(closeOwn?: (fd: number) => void): void {
    this.beforeRelease?.();
    if (this.lock) removeLocker(this);
    const used = standardUsers.indexOf(this);
    if (used >= 0) standardUsers[used] = undefined;
    this.call("close", () => close(this.fd, closeOwn));
  }

  /** A second descriptor on a write-only file, unless it may not be read or its name now leads elsewhere. */
  private openForReading(): number | undefined {
    try {
      const path = this.pathToSelf;
      return fs.statSync(path).ino === this.stat().ino ? fs.openSync(path, "r") : undefined;
    } catch (error) {
      if (codeOf(error) === "EACCES" || codeOf(error) === "ENOENT") return undefined;
      throw toIOError(error, "open", this.name);
    }
  }

  private moved(count: number): number {
    if (this.place !== null) this.place += count;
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

  /** Returns if the call should be made again. */
  private recover(error: unknown, syscall: "read" | "write"): void {
    const code = codeOf(error);
    if (code === "EAGAIN" && !this.nonBlocking)
      poll().waitFor(this.fd, syscall === "read" ? poll().POLLIN : poll().POLLOUT);
    else throwUnlessInterrupted(error, syscall, this.name);
  }

  private call<Result>(syscall: string, action: () => Result): Result {
    return callSystem(syscall, this.name, action);
  }
}

function checkOpen(fd: number, path: string): void {
  if (fd < 0 || fd >= 2 ** 31) throw new IOError("EBADF", "fdopen", { path });
  callSystem("fdopen", path, () => fs.fstatSync(fd));
}

/** Gives up one hold on `fd`, and closes it if that was the last: by `closeOwn` if `fs.open` made it. */
function close(fd: number, closeOwn = fs.closeSync): void {
  const isFromNode = holdings[fd]?.isFromNode;
  if (!letGo(fd)) return;
  if (fd <= LAST_STANDARD) standard().settle(fd);
  else if (isFromNode) closeOwn(fd);
  else closeForeign(fd);
}
