import { SEEK_CUR, SEEK_END, SEEK_SET } from "../../sys/constants";
import type { Descriptor } from "../../sys/Descriptor";
import { codeOf, IOError } from "../../base/errors";
import { allocateForReads, recycle } from "../../base/spare";
import { BUFFER_SIZE, type Context } from "../Context";
import { Device, type FillResult, NO_BYTES } from "../Layer";
import { meansLater } from "../NotYet";

const SMALLEST_BUFFER = 64;
const SPARE_BUFFERS = 4;
/** Read buffers of closed files. Allocating one costs more than reading a small file. */
const spares: Buffer[] = [];

/** How the device reaches its file: a `Descriptor`, which documents these members, or the driver's `DeferredPort`. */
export type Port = Pick<Descriptor, "seekable" | "mayWait" | "read" | "write" | "seek" | "size" | "reread"> & {
  readonly shared: boolean;
  /** How many bytes the next read will give at most, if the port knows that beforehand. */
  readonly arrived?: number | undefined;
  skipTo?: Descriptor["skipTo"];
  /** Returns to the file what the port itself has read ahead. */
  giveBack?(): void;
  release(): void;
};

/**
 * `:unix`: a file descriptor. It reads no more than it is asked for, and keeps the bytes that a write did not take.
 *
 * `input` is the start of `buffer` and ends at the file offset `position`. The backlog starts there.
 */
export class Unix extends Device<Buffer> {
  readonly unit = "buffer";
  input: Buffer = NO_BYTES;
  cursor = 0;
  private buffer: Buffer = NO_BYTES;
  private unwritten: Buffer[] = [];
  /** On a pipe, a count of the bytes moved. */
  private position = 0;
  /** As in Perl, reads keep finding the end until a seek or `clearerr`, so that one Ctrl-D is enough on a terminal. */
  ended = false;
  /** Whether the next operation is an append, so that the offset is the size of the file at that time. */
  private appending: boolean;
  /** The failure of a read, until the program has been told. The system may report it only once, and then the end. */
  private readFailure: { error: unknown } | undefined = undefined;

  constructor(
    context: Context,
    readonly descriptor: Descriptor | undefined,
    private currentPort: Port,
  ) {
    super(context);
    this.name = "unix";
    this.appending = context.access.append && !context.access.read;
  }

  get port(): Port {
    return this.currentPort;
  }

  /** The new port starts from the system's offset, so a seek that was put off is made first. */
  set port(port: Port) {
    this.descriptor?.tellSystem();
    this.currentPort = port;
  }

  protected fillStep(want: number): FillResult {
    if (this.ended) return "ended";
    const kept = this.makeRoom(want);
    const count = this.readNext(this.buffer, kept, Math.min(want, this.buffer.length - kept));
    if (count === 0) return "ended";
    this.input = this.buffer.subarray(0, kept + count);
    return "filled";
  }

  override readPast(room: Buffer, offset: number, length: number): number {
    if (this.ended) return 0;
    this.input = NO_BYTES;
    this.cursor = 0;
    return this.readNext(room, offset, length);
  }

  mayWait(): boolean {
    return !this.ended && this.port.mayWait;
  }

  tell(index: number): number {
    if (this.appending && this.port.seekable) return this.port.size() + this.backlog;
    if (index === this.input.length) this.refreshPosition();
    return this.position - (this.input.length - index) + (this.context.isDuplex ? 0 : this.backlog);
  }

  override size(): number | undefined {
    return this.port.seekable ? this.port.size() : undefined;
  }

  unread(chunk: Buffer): void {
    if (this.cursor === this.input.length) this.refreshPosition();
    this.input = Buffer.concat([chunk, this.input.subarray(this.cursor)]);
    this.cursor = 0;
  }

  /** A pipe or a terminal takes nothing back, so its input stays here for the next read. */
  giveBack(): void {
    this.port.giveBack?.();
    if (this.cursor < this.input.length && this.port.seekable) {
      this.seek(Math.max(0, this.tell(this.cursor)), SEEK_SET);
    }
  }

  seek(offset: number, whence: number): void {
    this.position = whence === SEEK_SET && this.port.skipTo?.(offset) ? offset : this.port.seek(offset, whence);
    this.input = NO_BYTES;
    this.cursor = 0;
    this.context.ahead = 0;
    this.ended = false;
    this.appending = false;
    this.readFailure = undefined;
  }

  /** Moves an appending handle to the end, as Perl does. That matters if it reads, or was not opened with O_APPEND. */
  startAtEnd(): void {
    if (this.port.seekable && this.port.size() > 0) this.seek(0, SEEK_END);
  }

  override clearEnd(): void {
    this.ended = false;
  }

  override failureReported(error: unknown): void {
    if (this.readFailure?.error === error) this.readFailure = undefined;
  }

  override beginWriting(): void {
    if (this.context.isDuplex) return;
    this.ended = false;
    if (!this.context.access.append) return;
    this.appending = true;
    if (this.descriptor) this.descriptor.shared = true;
  }

  write(chunk: Buffer): void {
    if (chunk.length === 0) return;
    this.unwritten.push(chunk);
    this.backlog += chunk.length;
  }

  /** Offers the whole backlog to one write, so that the lines of several appenders do not interleave. */
  override flush(): void {
    if (this.backlog === 0) return;
    const bytes = this.unwritten.length === 1 ? this.unwritten[0] : Buffer.concat(this.unwritten);
    try {
      while (this.backlog > 0) this.backlog -= this.writeNext(bytes, bytes.length - this.backlog);
      recycle(bytes);
    } finally {
      this.unwritten = this.backlog === 0 ? [] : [bytes.subarray(bytes.length - this.backlog)];
    }
  }

  override writePast(bytes: Buffer): void {
    let written = 0;
    try {
      this.flush();
      // Under the driver a write outlasts this call, so it needs a copy of the caller's bytes.
      while (!this.context.isDriven && written < bytes.length) written += this.writeNext(bytes, written);
    } finally {
      if (written < bytes.length) this.write(Buffer.from(bytes.subarray(written)));
    }
    this.flush();
  }

  override close(): void {
    if (this.buffer.length === BUFFER_SIZE && spares.length < SPARE_BUFFERS) spares.push(this.buffer);
    this.input = NO_BYTES;
    this.buffer = NO_BYTES;
    this.unwritten = [];
    this.port.release();
  }

  override reread(from: number): Iterable<Buffer> | undefined {
    return this.port.seekable ? this.port.reread(this.context.access.read, from) : undefined;
  }

  protected readSome(buffer: Buffer, offset: number, length: number): number {
    return this.port.read(buffer, offset, length);
  }

  protected writeSome(bytes: Buffer, offset: number, length: number): number {
    return this.port.write(bytes, offset, length);
  }

  private readNext(room: Buffer, offset: number, length: number): number {
    this.appending = false;
    this.refreshPosition();
    const count = this.readOrKeepFailure(room, offset, length);
    this.ended = count === 0;
    this.position += count;
    this.context.bytesRead += count;
    this.context.growReadAhead();
    return count;
  }

  private readOrKeepFailure(room: Buffer, offset: number, length: number): number {
    if (this.readFailure) throw this.readFailure.error;
    try {
      return this.readSome(room, offset, length);
    } catch (error) {
      if (error instanceof IOError && !meansLater(error)) this.readFailure = { error };
      throw error;
    }
  }

  /** One write of `bytes` from `start` on. Returns the count, which is not 0. */
  private writeNext(bytes: Buffer, start: number): number {
    const count = this.writeSome(bytes, start, bytes.length - start);
    if (count === 0) throw new IOError("EIO", "write", { path: this.context.path });
    if (!this.context.isDuplex) this.position += count;
    return count;
  }

  /** Asks the system for the offset, if other code can move it. Otherwise counting is enough, and needs no addon. */
  private refreshPosition(): void {
    try {
      if (this.port.shared && this.port.seekable) this.position = this.port.seek(0, SEEK_CUR);
    } catch (error) {
      if (codeOf(error) !== "ENOSYS" && codeOf(error) !== "ESPIPE") throw error;
    }
  }

  /**
   * Moves the unconsumed input to the front of a buffer that is at least half free, and returns its length. The buffer
   * grows for a large `want` only once the file has filled it.
   */
  private makeRoom(want: number): number {
    const kept = this.input.length - this.cursor;
    const { length } = this.buffer;
    // Thousands of streams with a full-size buffer each would cause one full garbage collection after another.
    const least = Math.min(BUFFER_SIZE, SMALLEST_BUFFER + 2 * (this.port.arrived ?? BUFFER_SIZE));
    const size = Math.max(least, 4 * kept, length > 0 && this.input.length === length ? want : 0);
    if (length < least || length <= 2 * kept || (size === want && want > length))
      this.buffer = (size === BUFFER_SIZE && spares.pop()) || allocateForReads(size);
    if (kept > 0) this.input.copy(this.buffer, 0, this.cursor);
    this.input = kept > 0 ? this.buffer.subarray(0, kept) : NO_BYTES;
    this.cursor = 0;
    return kept;
  }
}
