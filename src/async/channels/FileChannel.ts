import { O_RDONLY } from "../../sys/constants";
import type { Descriptor } from "../../sys/Descriptor";
import { codeOf, IOError } from "../../base/errors";
import { allocateForReads } from "../../base/spare";
import { call, EXACTLY, FORBIDDEN, runAsync, type Steps, tolerating } from "../../sys/steps";
import type { Channel } from "./Channel";
import { Pauses } from "./waiting";

const LARGEST_TRANSFER = 1 << 30;
const LONGEST_PAUSE_MILLISECONDS = 32;

/** A file, or a non-blocking device that Node has no events for, by way of the thread pool. */
export class FileChannel implements Channel {
  readonly mayWait: boolean;
  private buffer: Buffer = Buffer.alloc(0);
  /** A second descriptor, to read a file that is open only for writing. It is null if the file cannot be read. */
  private readingFd: number | null | undefined = undefined;
  private pauses: Pauses | undefined = undefined;

  constructor(protected readonly descriptor: Descriptor) {
    this.mayWait = descriptor.kind === "device";
  }

  async read(length: number, position: number | undefined): Promise<Buffer> {
    if (this.buffer.length < length) this.buffer = allocateForReads(length);
    const room = this.buffer.subarray(0, length);
    return room.subarray(0, await this.transfer("read", this.descriptor.fd, room, position));
  }

  write(bytes: Uint8Array, position: number | undefined): Promise<number> {
    return this.transfer("write", this.descriptor.fd, bytes, position);
  }

  /** Fills `room` from `position`, and returns the count: fewer only at the end, or 0 if the file may not be read. */
  async readAt(room: Uint8Array, position: number, readable = true): Promise<number> {
    if (!readable) this.readingFd ??= await runAsync(this.openForReading());
    const fd = readable ? this.descriptor.fd : (this.readingFd ?? null);
    let count = 0;
    for (let step = 1; fd !== null && step > 0 && count < room.length; count += step) {
      step = await this.transfer("read", fd, room.subarray(count), position + count);
    }
    return count;
  }

  async writeAt(bytes: Uint8Array, position: number): Promise<void> {
    for (let count = 0; count < bytes.length;) {
      const step = await this.write(bytes.subarray(count), position + count);
      if (step === 0) throw new IOError("EIO", "write", { path: this.descriptor.name });
      count += step;
    }
  }

  loseInterest(): void {
    this.pauses?.unref();
  }

  regainInterest(): void {
    this.pauses?.ref();
  }

  interrupt(): void {
    this.pauses?.wake();
    this.pauses = undefined;
  }

  async close(): Promise<void> {
    this.interrupt();
    if (this.readingFd != null) await runAsync(call(this.descriptor.name, "close", this.readingFd));
  }

  private async transfer(
    syscall: "read" | "write",
    fd: number,
    bytes: Uint8Array,
    at: number | undefined,
  ): Promise<number> {
    const path = this.descriptor.name;
    const pauses = new Pauses(LONGEST_PAUSE_MILLISECONDS);
    this.pauses = pauses;
    for (;;) {
      try {
        return await runAsync(call(path, syscall, fd, bytes, 0, Math.min(bytes.length, LARGEST_TRANSFER), at ?? null));
      } catch (error) {
        if (codeOf(error) !== "EAGAIN") throw error;
      }
      if (this.pauses === pauses) await pauses.next();
      if (this.pauses !== pauses) throw new IOError("ECANCELED", syscall, { path });
    }
  }

  private *openForReading(): Steps<number | null> {
    const { fd, name, pathToSelf } = this.descriptor;
    const unreadable = ["EACCES", "ENOENT", FORBIDDEN];
    const named = yield* tolerating(unreadable, call(name, "stat", pathToSelf, EXACTLY));
    if (named?.ino !== (yield* call(name, "fstat", fd, EXACTLY)).ino) return null;
    return (yield* tolerating(unreadable, call(name, "open", pathToSelf, O_RDONLY, 0))) ?? null;
  }
}
