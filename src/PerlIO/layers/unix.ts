import { SEEK_CUR, SEEK_END, SEEK_SET } from "../../sys/constants";
import type { Descriptor } from "../../sys/Descriptor";
import { codeOf, IOError } from "../../sys/errors";
import { recycle } from "../../sys/spare";
import { BUFFER_SIZE, type Context } from "../Context";
import { Device, NO_BYTES } from "../Layer";

const SPARE_BUFFERS = 4;
/** Read buffers of closed files. Allocating one costs more than reading a small file. */
const spares: Buffer[] = [];

/** How the device reaches its file: a Descriptor, whose contracts these are, or a stand-in that never waits. */
export type Port = Pick<Descriptor, "seekable" | "mayWait" | "read" | "write" | "seek" | "size" | "reread"> & {
  readonly shared: boolean;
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
  /** As in Perl, the end stays the end until a seek or `clearerr`. One Ctrl-D must be enough on a terminal. */
  ended = false;
  /** Whether the next thing is a write at the end of the file, wherever that is by then. */
  private appending: boolean;

  constructor(
    context: Context,
    readonly descriptor: Descriptor | undefined,
    public port: Port,
  ) {
    super(context);
    this.name = "unix";
    this.appending = context.access.append && !context.access.read;
  }

  fill(want: number): boolean {
    if (this.ended) return false;
    this.appending = false;
    this.refreshPosition();
    const kept = this.makeRoom();
    const count = this.readSome(this.buffer, kept, Math.min(want, this.buffer.length - kept));
    this.ended = count === 0;
    if (this.ended) return false;
    this.position += count;
    this.input = this.buffer.subarray(0, kept + count);
    return true;
  }

  mayWait(): boolean {
    return !this.ended && this.port.mayWait;
  }

  tell(index: number): number {
    if (this.appending && this.port.seekable) return this.port.size() + this.backlog;
    if (index === this.input.length) this.refreshPosition();
    return this.position - (this.input.length - index) + this.backlog;
  }

  sizeOf(chunk: Buffer): number {
    return chunk.length;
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
    this.position = this.seekTo(offset, whence);
    this.input = NO_BYTES;
    this.cursor = 0;
    this.ended = this.appending = false;
  }

  /** Perl starts an appending handle at the end, which matters if it reads or was not opened with O_APPEND. */
  startAtEnd(): void {
    if (this.port.seekable && this.port.size() > 0) this.seek(0, SEEK_END);
  }

  clearEnd(): void {
    this.ended = false;
  }

  override beginWriting(): void {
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
      while (this.backlog > 0) {
        const count = this.writeSome(bytes, bytes.length - this.backlog, this.backlog);
        if (count === 0) throw new IOError("EIO", "write", { path: this.context.path });
        this.backlog -= count;
        this.position += count;
      }
      recycle(bytes);
    } finally {
      this.unwritten = this.backlog === 0 ? [] : [bytes.subarray(bytes.length - this.backlog)];
    }
  }

  override close(): void {
    if (this.buffer.length === BUFFER_SIZE && spares.length < SPARE_BUFFERS) spares.push(this.buffer);
    this.input = this.buffer = NO_BYTES;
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

  protected seekTo(offset: number, whence: number): number {
    return this.port.seek(offset, whence);
  }

  /** Counting is enough, and needs no addon, unless something else can move the offset. */
  private refreshPosition(): void {
    try {
      if (this.port.shared && this.port.seekable) this.position = this.seekTo(0, SEEK_CUR);
    } catch (error) {
      if (codeOf(error) !== "ENOSYS" && codeOf(error) !== "ESPIPE") throw error;
    }
  }

  /** Moves the unconsumed input to the front of a buffer that is at least half free, and returns its length. */
  private makeRoom(): number {
    const kept = this.input.length - this.cursor;
    if (this.buffer.length <= 2 * kept) {
      this.buffer = (2 * kept < BUFFER_SIZE && spares.pop()) || Buffer.allocUnsafeSlow(Math.max(BUFFER_SIZE, 4 * kept));
    }
    if (kept > 0) this.input.copy(this.buffer, 0, this.cursor);
    this.input = kept > 0 ? this.buffer.subarray(0, kept) : NO_BYTES;
    this.cursor = 0;
    return kept;
  }
}
