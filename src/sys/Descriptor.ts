import fs from "node:fs";
import type { Child } from "./child";
import { F_GETFL, F_SETFL, O_BINARY, O_CREAT, O_EXCL, O_NONBLOCK, O_RDWR, O_TEXT } from "./constants";
import { codeOf, failureOf, IOError, toIOError } from "./errors";
import { lazily } from "./lazily";
import { isMainThread, isWindows, lastErrorCode } from "./native";
import { type Path, systemPath } from "./paths";

const calls = lazily(() => require("./calls") as typeof import("./calls"));
const poll = lazily(() => require("./poll") as typeof import("./poll"));

const LAST_STANDARD = 2;
const LARGEST_TRANSFER = 1 << 30;
const REREAD_SIZE = 65536;

/** How many Descriptors hold each number. */
const holders: number[] = [];
/** The numbers that `fs.open` made. In a worker, Node must close exactly these, or it warns. */
const madeByNode: boolean[] = [];

/** One hold on an open file descriptor, which is closed with its last hold. Every failure is an IOError. */
export class Descriptor {
  /** Whether something other than this hold may move the file's offset. */
  shared = true;
  /** Whether the program asked not to wait. Otherwise EAGAIN, which Node causes on standard streams, means wait. */
  nonBlocking = false;
  /** The command at the other end. */
  child: Child | undefined;
  /** Runs before each read. */
  beforeRead: (() => void) | undefined;
  /** Runs when the hold is given up. It does not throw. */
  beforeRelease: (() => void) | undefined;
  private kind: "file" | "device" | "pipe" | undefined;

  /** `name` is what errors call it. */
  constructor(
    public fd: number,
    readonly name: string,
  ) {
    holders[fd] = (holders[fd] ?? 0) + 1;
  }

  static open(path: Path, flags: number, permissions: number): Descriptor {
    const file = systemPath(path);
    const name = file.toString();
    // Node's descriptors are always binary: line ends are the business of :crlf.
    const fd = call("open", name, () => fs.openSync(file, flags & ~(O_BINARY | O_TEXT), permissions));
    holders[fd] = 0;
    madeByNode[fd] = true;
    const descriptor = new Descriptor(fd, name);
    descriptor.shared = false;
    descriptor.nonBlocking = (flags & O_NONBLOCK) !== 0;
    return descriptor;
  }

  /** A new, private file that has no name. */
  static temporary(): Descriptor {
    const { tmpdir } = require("node:os") as typeof import("node:os");
    const { randomUUID } = require("node:crypto") as typeof import("node:crypto");
    const path = `${tmpdir()}/perlio-${randomUUID()}`;
    const descriptor = Descriptor.open(path, O_RDWR | O_CREAT | O_EXCL, 0o600);
    try {
      descriptor.call("unlink", () => fs.unlinkSync(path));
    } catch (error) {
      descriptor.release();
      throw error;
    }
    return descriptor;
  }

  /** Takes a hold on a descriptor that is open already. */
  static adopt(fd: number, name: string): Descriptor {
    checkOpen(fd, name);
    return new Descriptor(fd, name);
  }

  /** A new descriptor for the same open file as `fd`. */
  static duplicate(fd: number, name: string): Descriptor {
    checkOpen(fd, name);
    return new Descriptor(
      call("dup", name, () => calls().dup(fd)),
      name,
    );
  }

  /** The reading and the writing end of a new pipe. */
  static pipe(name: string): [Descriptor, Descriptor] {
    const [reading, writing] = call("pipe", name, () => calls().pipe());
    return [new Descriptor(reading, name), new Descriptor(writing, name)];
  }

  /** Whether it is a file on a disk, which has offsets and never makes a reader wait for a writer. */
  get seekable(): boolean {
    return this.findKind() === "file";
  }

  get isTerminal(): boolean {
    // Loading node:tty is slow, and on Linux the null device and its kin, with the major number 1, are known without it.
    if (this.findKind() !== "device" || (process.platform === "linux" && this.stat().rdev >> 8 === 1)) return false;
    return (require("node:tty") as typeof import("node:tty")).isatty(this.fd);
  }

  /** One read. Returns the count, 0 at the end. */
  read(buffer: Uint8Array, offset: number, length: number): number {
    this.beforeRead?.();
    for (;;) {
      try {
        return fs.readSync(this.fd, buffer, offset, Math.min(length, LARGEST_TRANSFER), null);
      } catch (error) {
        if (isWindows && codeOf(error) === "EOF") return 0;
        this.recover(error, "read");
      }
    }
  }

  /** One write. Returns the count, which may be short. */
  write(bytes: Uint8Array, offset: number, length: number): number {
    for (;;) {
      try {
        return fs.writeSync(this.fd, bytes, offset, Math.min(length, LARGEST_TRANSFER));
      } catch (error) {
        this.recover(error, "write");
      }
    }
  }

  /** The file's bytes from the offset `from` on, leaving the offset alone. A chunk lasts until the next is asked for. */
  *reread(readable: boolean, from: number): Generator<Buffer> {
    const fd = readable ? this.fd : this.openForReading();
    if (fd === undefined) return;
    try {
      const buffer = Buffer.allocUnsafe(REREAD_SIZE);
      for (let position = from, count; ; position += count) {
        count = this.call("read", () => fs.readSync(fd, buffer, 0, buffer.length, position));
        if (count === 0) return;
        yield buffer.subarray(0, count);
      }
    } finally {
      if (!readable) fs.closeSync(fd);
    }
  }

  seek(offset: number, whence: number): number {
    return this.call("lseek", () => calls().lseek(this.fd, offset, whence));
  }

  stat(): fs.Stats {
    return this.call("fstat", () => fs.fstatSync(this.fd));
  }

  truncate(length: number): void {
    if (length < 0) throw new IOError("EINVAL", "ftruncate", { path: this.name });
    this.call("ftruncate", () => fs.ftruncateSync(this.fd, length));
  }

  sync(): void {
    this.call("fsync", () => fs.fsyncSync(this.fd));
  }

  flock(operation: number): void {
    this.call("flock", () => calls().flock(this.fd, operation));
  }

  control(syscall: "fcntl" | "ioctl", request: number, argument: number | Uint8Array): number {
    const result = this.call(syscall, () => calls().control(syscall, this.fd, request, argument));
    if (syscall === "fcntl" && request === F_SETFL) this.nonBlocking = (Number(argument) & O_NONBLOCK) !== 0;
    return result;
  }

  /** Returns whether it was blocking, and changes that if `on` is given. */
  blocking(on?: boolean): boolean {
    const flags = this.control("fcntl", F_GETFL, 0);
    // Node makes the standard descriptors non-blocking unasked, and they go on acting as blocking ones.
    const was = this.fd <= LAST_STANDARD ? !this.nonBlocking : (flags & O_NONBLOCK) === 0;
    if (on !== undefined) this.control("fcntl", F_SETFL, on ? flags & ~O_NONBLOCK : flags | O_NONBLOCK);
    return was;
  }

  /** Moves to the number `fd`, in place of the file that is open there. */
  moveTo(fd: number): void {
    if (fd === this.fd) return;
    this.call("dup2", () => calls().dup2(this.fd, fd));
    holders[fd] = (holders[fd] ?? 0) + 1;
    this.release();
    this.fd = fd;
    this.shared = true;
  }

  /** Gives up the hold. Call it once: after a failed close the number is gone all the same, so it is never retried. */
  release(): void {
    const { fd } = this;
    this.beforeRelease?.();
    if (--holders[fd] > 0) return;
    const throughNode = madeByNode[fd] || isWindows || isMainThread();
    madeByNode[fd] = false;
    try {
      if (throughNode) fs.closeSync(fd);
      else if (!calls().close(fd)) throw new IOError(lastErrorCode(), "close", { path: this.name });
    } catch (error) {
      throw toIOError(error, "close", this.name);
    } finally {
      if (fd <= LAST_STANDARD) reserve(fd);
    }
  }

  private findKind(): "file" | "device" | "pipe" {
    if (this.kind) return this.kind;
    const stats = this.stat();
    return (this.kind =
      stats.isFile() || stats.isBlockDevice() ? "file" : stats.isCharacterDevice() ? "device" : "pipe");
  }

  /** A second descriptor on a write-only file, unless it may not be read or its name now leads elsewhere. */
  private openForReading(): number | undefined {
    try {
      const path = process.platform === "linux" ? `/proc/self/fd/${this.fd}` : this.name;
      return fs.statSync(path).ino === this.stat().ino ? fs.openSync(path, "r") : undefined;
    } catch (error) {
      if (codeOf(error) === "EACCES" || codeOf(error) === "ENOENT") return undefined;
      throw toIOError(error, "open", this.name);
    }
  }

  /** Returns if the call should be made again. */
  private recover(error: unknown, syscall: "read" | "write"): void {
    const code = codeOf(error);
    if (code === "EAGAIN" && !this.nonBlocking)
      poll().waitFor(this.fd, syscall === "read" ? poll().POLLIN : poll().POLLOUT);
    else if (code !== "EINTR") throw toIOError(error, syscall, this.name);
  }

  private call<Result>(syscall: string, action: () => Result): Result {
    return call(syscall, this.name, action);
  }
}

/** Makes a system call, again after EINTR, and puts the file's name on its failure. */
function call<Result>(syscall: string, path: string, action: () => Result): Result {
  for (;;) {
    try {
      return action();
    } catch (error) {
      const code = codeOf(error);
      if (code === undefined) throw error;
      if (code !== "EINTR") throw failureOf(error, code, syscall, path);
    }
  }
}

function checkOpen(fd: number, path: string): void {
  if (fd < 0 || fd >= 2 ** 31) throw new IOError("EBADF", "fdopen", { path });
  call("fdopen", path, () => fs.fstatSync(fd));
}

/** Fills a closed standard number with the null device, or `console.log` would write into the next file opened. */
function reserve(fd: number): void {
  if (!isMainThread()) return;
  const filler = fs.openSync(isWindows ? "\\\\.\\nul" : "/dev/null", "r+");
  if (filler !== fd) fs.closeSync(filler);
}
