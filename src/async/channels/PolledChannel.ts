import { setImmediate } from "node:timers/promises";
import type { Descriptor } from "../../sys/Descriptor";
import { codeOf, IOError, toIOError } from "../../base/errors";
import { descriptorCalls, fileCalls, platform, pollCalls, writeOnce } from "../../sys/platform";
import { POLLIN } from "../../sys/pollEvents";
import type { Channel } from "./Channel";
import { Pauses } from "./waiting";

const PIPE_SIZE = 65536;
const LONGEST_PAUSE_MILLISECONDS = 16;
/** For this long it polls in every turn of the event loop, since a busy pipe is ready again before a timer can fire. */
const EAGER_MILLISECONDS = 1;

/** Polls a pipe, a socket or a terminal, where the runtime or the system has no events for its descriptor. */
export class PolledChannel implements Channel {
  readonly mayWait = true;
  private room: Buffer | undefined = undefined;
  /** The pauses of the read and the write that are under way. A transfer is cancelled by removing its entry. */
  private pauses: { read?: Pauses; write?: Pauses } = {};
  private isWanted = true;

  constructor(private readonly descriptor: Descriptor) {}

  async read(): Promise<Buffer> {
    this.room ??= Buffer.allocUnsafeSlow(PIPE_SIZE);
    const { room } = this;
    this.isWanted = true;
    return room.subarray(0, await this.transfer("read", room));
  }

  write(bytes: Buffer): Promise<number> {
    return this.transfer("write", bytes);
  }

  writeAtOnce(bytes: Buffer): number {
    return this.tryOnce("write", bytes) ?? 0;
  }

  recall(): number {
    this.stop("write");
    return 0;
  }

  loseInterest(): void {
    this.isWanted = false;
    this.pauses.read?.unref();
  }

  regainInterest(): void {
    this.isWanted = true;
    this.pauses.read?.ref();
  }

  interrupt(): void {
    this.stop("read");
    this.stop("write");
  }

  close(): Promise<void> {
    return Promise.resolve(this.interrupt());
  }

  private stop(syscall: "read" | "write"): void {
    this.pauses[syscall]?.wake();
    this.pauses[syscall] = undefined;
  }

  private async transfer(syscall: "read" | "write", bytes: Buffer): Promise<number> {
    const pauses = new Pauses(LONGEST_PAUSE_MILLISECONDS);
    this.pauses[syscall] = pauses;
    // A write waits before it tries, so that one that is recalled has done nothing.
    let count = syscall === "read" ? this.tryOnce(syscall, bytes) : undefined;
    for (const start = performance.now(); count === undefined;) {
      const pause = performance.now() - start < EAGER_MILLISECONDS ? setImmediate() : pauses.next();
      if (syscall === "read" && !this.isWanted) pauses.unref();
      await pause;
      if (this.pauses[syscall] !== pauses) throw new IOError("ECANCELED", syscall, { path: this.descriptor.name });
      count = this.tryOnce(syscall, bytes);
    }
    return count;
  }

  /**
   * Tries once. Returns the count, or `undefined` if it would block. Other processes may share the open file, so it is
   * non-blocking only during the call.
   */
  private tryOnce(syscall: "read" | "write", bytes: Buffer): number | undefined {
    const { fd, name } = this.descriptor;
    let wasBlocking = false;
    try {
      // A FIFO that has had no writer yet is not ready, though a read would say that it has ended.
      if (syscall === "read" && !pollCalls().poll([{ fd, events: POLLIN }], 0)[0]) return undefined;
      // A console of Windows cannot be told not to wait.
      if (platform.hasPipeEvents || this.descriptor.kind !== "device")
        wasBlocking = descriptorCalls().blocking(fd, false);
      return syscall === "read"
        ? fileCalls().readSync(fd, bytes, 0, bytes.length, null)
        : writeOnce(fd, bytes, 0, bytes.length);
    } catch (error) {
      if (codeOf(error) === "EAGAIN" || codeOf(error) === "EINTR") return undefined;
      throw toIOError(error, syscall, name);
    } finally {
      if (wasBlocking) descriptorCalls().blocking(fd, true);
    }
  }
}
