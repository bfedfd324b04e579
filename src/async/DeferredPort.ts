import { BUFFER_SIZE, type Context } from "../PerlIO/Context";
import { NotYet } from "../PerlIO/NotYet";
import type { Port } from "../PerlIO/layers/unix";
import type { Channel } from "./channels/Channel";
import type { FileChannel } from "./channels/FileChannel";
import { releaseInPool, statInPool } from "./channels/pool";
import { SEEK_CUR, SEEK_END, SEEK_SET } from "../sys/constants";
import type { Descriptor } from "../sys/Descriptor";
import { IOError } from "../base/errors";
import { Request } from "./Request";

/** How many pieces of the file `reread` keeps, beside the first. */
const KEPT_PIECES = 4;

/** A call through the thread pool costs as much as decoding tens of kilobytes, so reads in order grow to this size. */
const LARGEST_READ_AHEAD = 1 << 18;

/**
 * A port that never waits. A call that needs the system makes a `Request` and throws `NotYet`. Once the driver has awaited
 * the request, the same call gets its result.
 *
 * A caller that is not the driver, such as the exit, is served through `direct`, in order with those requests.
 */
export class DeferredPort implements Port {
  /** The request that stopped the current attempt. */
  private needed: Request<unknown> | undefined = undefined;
  /** Set if `close` will release the descriptor, so that `release` must not. */
  private releasesLater = false;
  /** What every write fails with from now on. */
  private refusal: { reason: unknown } | undefined = undefined;
  /** A write that failed in this attempt. A `finally` that writes again gets the same failure, not a `NotYet` that hides it. */
  private failedWrite: Request<number> | undefined = undefined;
  private reading: Request<Buffer> | undefined = undefined;
  /** How many bytes of the result of `reading` the device has taken. */
  private delivered = 0;
  /** How much has been read since the last seek. */
  private readInSequence = 0;
  private writing: Request<number> | undefined = undefined;
  private measuring: Request<number> | undefined = undefined;
  private readonly pieces = new Map<number, Request<Buffer>>();
  /** Set after a seek that the system has not been told of: each transfer then names `position`. */
  private hasPendingSeek = false;

  /** `position` is the offset of the next byte. `direct` gives the port for a caller that blocks, if that is allowed. */
  constructor(
    private readonly context: Context,
    public channel: Channel,
    public descriptor: Descriptor | undefined,
    private position: number,
    private readonly direct: () => Pick<Port, "read" | "write"> | undefined,
  ) {}

  /** The request that the driver must await before its next attempt. */
  get awaited(): Request<unknown> | undefined {
    return this.needed;
  }

  private get driven(): boolean {
    return this.context.isDriven;
  }

  get seekable(): boolean {
    return this.descriptor?.seekable ?? false;
  }

  get shared(): boolean {
    return this.descriptor?.shared ?? false;
  }

  get mayWait(): boolean {
    return this.channel.mayWait && !this.reading?.done;
  }

  /** A source gives whole chunks, whatever length is asked for, so a read can wait for one before it has room. */
  get arrived(): number | undefined {
    if (this.descriptor || !this.channel.mayWait) return undefined;
    const { reading } = this;
    return reading?.done && !reading.failed ? reading.result().length - this.delivered : 0;
  }

  read(buffer: Buffer, offset: number, length: number): number {
    if (!this.driven && !this.reading?.started) return this.moved(this.directly("read").read(buffer, offset, length));
    this.reading ??= new Request(
      () => this.channel.read(this.sizeToRead(length), this.explicitOffset()),
      this.channel.mayWait && "read",
    );
    const request = this.reading;
    let arrived: Buffer | undefined;
    try {
      arrived = this.resultOf(request);
      const count = arrived.copy(buffer, offset, this.delivered, Math.min(this.delivered + length, arrived.length));
      this.delivered += count;
      this.readInSequence += count;
      return this.moved(count);
    } finally {
      if (request.done && this.delivered === (arrived?.length ?? 0)) this.dropInput();
    }
  }

  write(whole: Buffer, offset: number, length: number): number {
    if (this.refusal) throw this.refusal.reason;
    if (this.failedWrite && this.driven) return this.failedWrite.result();
    const bytes = whole.subarray(offset, offset + length);
    this.forgetFile();
    const count = this.writeWithoutRequest(bytes);
    if (count > 0) return this.moved(count);
    this.writing ??= new Request(
      () => this.channel.write(bytes, this.explicitOffset()),
      this.channel.mayWait && "write",
    );
    const request = this.writing;
    if (request.done) this.writing = undefined;
    if (request.failed) this.failedWrite = request;
    return this.moved(this.resultOf(request));
  }

  seek(offset: number, whence: number): number {
    const { descriptor } = this;
    if (!descriptor) throw new IOError("ESPIPE", "lseek", { path: this.context.path });
    if (!descriptor.seekable) return descriptor.seek(offset, whence);
    if (whence === SEEK_CUR) {
      if (!this.reading && !this.writing && !this.hasPendingSeek) this.position = descriptor.seek(0, SEEK_CUR);
      if (offset === 0) return this.position;
    }
    const target = offset + (whence === SEEK_END ? this.size() : whence === SEEK_CUR ? this.position : 0);
    if (target < 0) throw new IOError("EINVAL", "lseek", { path: this.context.path });
    this.moveTo(target);
    if (!this.driven) this.tellSystem();
    return target;
  }

  size(): number {
    if (!this.driven) return this.descriptor!.size();
    this.measuring ??= new Request(async () => (await statInPool(this.descriptor!)).size);
    return this.resultOf(this.measuring);
  }

  *reread(readable: boolean, from: number): Generator<Buffer> {
    if (!this.driven) return void (yield* this.descriptor!.reread(readable, from));
    for (let start = from - (from % BUFFER_SIZE); ; start += BUFFER_SIZE) {
      const piece = this.resultOf(this.pieceAt(start, readable));
      if (start + piece.length > from) yield piece.subarray(Math.max(0, from - start));
      if (piece.length < BUFFER_SIZE) return;
    }
  }

  /** Leaves it to `close` to release the descriptor, which it does without blocking. */
  deferRelease(): void {
    this.releasesLater = true;
  }

  /** If the thread pool is still using the descriptor, it is closed only afterwards, so that its number is not reused. */
  release(): void {
    if (this.releasesLater) return;
    this.channel.interrupt();
    if (this.descriptor && (this.reading?.underWay || this.writing?.underWay) && this.seekable)
      this.close().catch(() => {});
    else this.descriptor?.release();
  }

  /** Stops the source, and gives it `unused` followed by what has been read here and not delivered. */
  async handBack(unused: Buffer): Promise<void> {
    const { reading, channel } = this;
    channel.interrupt();
    // A chunk may be on its way. The interrupt has ended any wait for one.
    if (reading?.underWay) await reading.run();
    const undelivered = reading?.done && !reading.failed ? [reading.result().subarray(this.delivered)] : [];
    channel.handBack!(Buffer.concat([unused, ...undelivered]));
  }

  /** Frees the channel and the descriptor. */
  async close(): Promise<void> {
    const { channel, descriptor, reading, writing } = this;
    channel.interrupt();
    try {
      if (descriptor) for (const request of [reading, writing]) if (request?.underWay) await request.run();
      await channel.close();
    } finally {
      if (descriptor) await releaseInPool(descriptor);
    }
  }

  /** Goes on with another file from its start, at once. Resolves when the old one has been closed. */
  switchTo(channel: Channel, descriptor: Descriptor): Promise<void> {
    const closing = this.close();
    this.channel = channel;
    this.descriptor = descriptor;
    this.position = 0;
    this.hasPendingSeek = false;
    this.writing = undefined;
    this.dropInput();
    this.forgetFile();
    return closing;
  }

  /** Makes every later write fail with `reason`, and destroys a sink. */
  refuse(reason: unknown): void {
    this.refusal ??= { reason };
    this.channel.interrupt(this.refusal);
  }

  /** Stops waiting for the other process, but leaves the handle usable. */
  rest(): void {
    if (!this.channel.mayWait) return;
    if (this.writing?.underWay && this.channel.recall)
      this.writing = Request.answered(this.channel.recall() || undefined);
    if (!this.reading?.done) this.dropInput();
    this.channel.interrupt();
  }

  /** Starts an attempt at a call. */
  beginAttempt(): void {
    this.needed = undefined;
    this.failedWrite = undefined;
  }

  /** Ends a call of the handle. The next one sees the file as it is then, and a read left under way lets the program end. */
  endCall(): void {
    this.forgetFile();
    if (this.reading?.underWay) this.channel.loseInterest?.();
  }

  giveBack(): void {
    if (this.reading?.done && !this.channel.mayWait && this.seekable) this.moveTo(this.position);
    if (!this.driven) this.tellSystem();
  }

  /** Moves the descriptor's own offset to where the handle is, for other code that is about to use it. */
  tellSystem(): void {
    if (!this.hasPendingSeek) return;
    if (this.reading?.done) this.dropInput();
    this.descriptor!.seek(this.position, SEEK_SET);
    this.hasPendingSeek = false;
  }

  /** The result of `request`. Throws `NotYet` until it is done. */
  private resultOf<Result>(request: Request<Result>): Result {
    if (request.done) return request.result();
    if (!this.driven) throw this.busy("read");
    this.needed = request;
    throw NotYet.signal;
  }

  /** How much to ask the channel for. A file that only this handle uses is read ahead. */
  private sizeToRead(length: number): number {
    const mayReadAhead = length > BUFFER_SIZE / 2 && this.seekable && !this.shared;
    return mayReadAhead ? Math.max(length, Math.min(this.readInSequence, LARGEST_READ_AHEAD)) : length;
  }

  /** The offset that a transfer must name, or `undefined` if the descriptor's own is right. */
  private explicitOffset(): number | undefined {
    if (this.shared) this.tellSystem();
    return this.hasPendingSeek ? this.position : undefined;
  }

  private moveTo(position: number): void {
    this.dropInput();
    this.position = position;
    this.readInSequence = 0;
    this.hasPendingSeek = true;
    if (this.shared) this.tellSystem();
  }

  /** Advances the position by `count`, and returns `count`. */
  private moved(count: number): number {
    this.position += count;
    return count;
  }

  private dropInput(): void {
    this.reading = undefined;
    this.delivered = 0;
  }

  /** Drops the cached size and pieces, since the file may have changed. */
  private forgetFile(): void {
    this.measuring = undefined;
    if (this.pieces.size > 0) this.pieces.clear();
  }

  private pieceAt(start: number, readable: boolean): Request<Buffer> {
    let request = this.pieces.get(start);
    if (request) return request;
    request = new Request(async () => {
      const room = Buffer.allocUnsafeSlow(BUFFER_SIZE);
      return room.subarray(0, await (this.channel as FileChannel).readAt(room, start, readable));
    });
    const later = [...this.pieces.keys()].filter((key) => key !== 0);
    if (later.length === KEPT_PIECES) this.pieces.delete(later[0]);
    this.pieces.set(start, request);
    return request;
  }

  /** Writes what needs no new request, and returns the count. It is 0 if a request has to be made or collected. */
  private writeWithoutRequest(bytes: Buffer): number {
    if (this.writing?.done) return 0;
    if (!this.driven) return this.writeDirectly(bytes);
    return this.writing ? 0 : (this.channel.writeAtOnce?.(bytes) ?? 0);
  }

  /** For a caller that blocks. A write of the driver's that is under way is cancelled first, to keep the order. */
  private writeDirectly(bytes: Buffer): number {
    const port = this.directly("write");
    if (this.writing?.underWay && !this.channel.recall) throw this.busy("write");
    const done = this.writing?.underWay ? this.channel.recall!() : 0;
    this.writing = undefined;
    return done || port.write(bytes, 0, bytes.length);
  }

  private directly(syscall: "read" | "write"): Pick<Port, "read" | "write"> {
    const port = this.direct();
    if (!port) throw this.busy(syscall);
    this.tellSystem();
    return port;
  }

  private busy(syscall: string): IOError {
    const reason = `a ${syscall} that has to be awaited is not done (EAGAIN)`;
    return new IOError("EAGAIN", syscall, { path: this.context.path, reason });
  }
}
