import { SEEK_CUR, SEEK_END, SEEK_SET } from "../sys/constants";
import type { Descriptor } from "../sys/Descriptor";
import { codeOf, IOError } from "../base/errors";
import type { Context } from "./Context";
import type { Device } from "./Layer";
import type { Limit } from "./Limit";
import { meansLater, NotYet } from "./NotYet";
import { Reader } from "./Reader";
import type { Change, Stack } from "./Stack";
import { Writer } from "./Writer";
import { untilInterrupted } from "../sys/interruptions";

/** An open file: its layers, the switch between reading and writing, and its failures. Failures are thrown. */
export class Stream {
  readonly context: Context;
  readonly reader: Reader;
  readonly writer: Writer;
  closed = false;
  /** The failure that `error()` and `close()` report, until it is cleared. */
  error: unknown = undefined;
  /** Whether the last attempt to write left bytes behind. */
  stalled = false;
  /** Set once the exit has flushed this stream, after which no output may wait. */
  exiting = false;
  /** Is told of every failure, even one that is cleared or that `close` would not report. */
  onFailure: ((error: unknown) => void) | undefined = undefined;
  /** Is called when the stream starts to read or to write, and when its layers have changed. */
  onUse: ((stream: Stream) => void) | undefined = undefined;
  /** Why some output was dropped. Nothing clears it: `close` must fail. */
  private loss: unknown = undefined;
  private limit: Limit | undefined = undefined;
  /** Only a duplex stream can be both reading and writing. */
  private isReading = false;
  private isWriting = false;

  constructor(readonly stack: Stack) {
    this.context = stack.device.context;
    this.reader = new Reader(this);
    this.writer = new Writer(this);
    this.writer.restack();
  }

  /** The descriptor, for a call that needs one. */
  descriptorFor(syscall: string): Descriptor {
    const { descriptor } = this.stack.device;
    if (descriptor) return descriptor;
    throw new IOError("EBADF", syscall, { path: this.context.path });
  }

  beginReading(): void {
    if (!this.isReading) {
      if (this.closed || !this.context.access.read) throw this.wrongWay("read", "writing");
      if (!this.context.isDuplex) {
        this.flush();
        this.isWriting = false;
      }
      this.isReading = true;
      this.onUse?.(this);
    }
    if (this.stack.device.changed?.()) this.stack.front.giveBack();
  }

  /** Called after each reading call. If the contents can change, the reader's window must not be kept. */
  endReading(): void {
    if (this.stack.device.changed) this.reader.park();
  }

  beginWriting(): void {
    if (this.isWriting) return;
    if (this.closed || !this.context.access.write) throw this.wrongWay("write", "reading");
    if (!this.context.isDuplex) {
      this.synchronize();
      this.isReading = false;
    }
    this.stack.device.beginWriting();
    this.isWriting = true;
    this.onUse?.(this);
  }

  /** Writes the buffer through the layers, without flushing them. */
  drain(): void {
    this.writer.spill(false);
    this.writeBacklog();
  }

  /** Writes all output to the file. */
  flush(): void {
    if (!this.isWriting) return;
    this.passOutputDown(false, this.exiting);
    this.writeBacklog();
    this.context.deliverWarnings();
  }

  /** Moves the file's own offset to the program's position, by a flush or by giving unread input back. */
  synchronize(): void {
    if (!this.isReading || this.context.isDuplex) return this.flush();
    this.reader.release();
    this.stack.front.giveBack();
  }

  tell(): number {
    if (!this.isWriting || this.context.isDuplex) return this.reader.tell();
    const { front } = this.stack;
    if (this.writer.holdsFinalBytes) return front.tell(front.cursor) + this.writer.held;
    this.passOutputDown(false, false);
    return front.tell(front.cursor);
  }

  seek(offset: number, whence: number): void {
    if (whence !== SEEK_SET && whence !== SEEK_CUR && whence !== SEEK_END) {
      throw new IOError("EINVAL", "lseek", { path: this.context.path });
    }
    this.endOutput();
    if (whence === SEEK_CUR) [offset, whence] = [offset + this.tell(), SEEK_SET];
    this.reader.park();
    this.stack.front.seek(offset, whence);
    this.reader.dropPushback();
    this.isReading = false;
    this.isWriting = false;
  }

  /** Changes the layers in mid-stream. What is unread is then read through the new ones. */
  restack(changes: readonly Change[]): void {
    this.endOutput();
    this.reader.release();
    this.limit?.remove(this.stack);
    try {
      for (const change of changes) change(this.stack);
    } finally {
      this.limit?.insert(this.stack);
      this.writer.restack();
      this.onUse?.(this);
    }
    // The changes must not be made twice, so a signal does not unwind this call.
    untilInterrupted(() => this.flush());
  }

  /** Removes every layer, drops the input, and puts `device` in place of the old one. The output must be finished. */
  replaceDevice(device: Device): void {
    this.reader.dropPushback();
    this.limit?.remove(this.stack);
    this.stack.strip(device);
    this.isReading = false;
    this.isWriting = false;
    this.limit?.insert(this.stack);
    this.writer.restack();
  }

  /** Makes a read fail with EFBIG once it goes more than `maxBytes` past the current position. */
  limitReading(maxBytes: number | undefined): void {
    if (maxBytes === undefined || !this.context.access.read) return;
    const { Limit } = require("./Limit") as typeof import("./Limit");
    const replaceLimit = (): void => {
      this.limit = new Limit(maxBytes);
    };
    this.restack([replaceLimit]);
  }

  /** Consumes and returns the bytes that the device has read and the program has not used. */
  takeUnusedInput(): Buffer {
    this.reader.release();
    this.stack.front.giveBack();
    const device = this.stack.device as Device<Buffer>;
    const unused = Buffer.from(device.input.subarray(device.cursor));
    device.cursor = device.input.length;
    return unused;
  }

  clearError(): void {
    this.error = undefined;
    this.stack.top.clearEnd();
  }

  /** Notes a failure for `error()` and `close()`, and returns it. */
  remember(error: unknown): unknown {
    this.onFailure?.(error);
    this.error ??= error;
    return error;
  }

  /** Notes that output was dropped because of `error`, and returns it. */
  lose(error: unknown): unknown {
    // What a custom layer throws reaches its caller once. After that it is a failure like any other.
    const { path } = this.context;
    const failure = error instanceof IOError ? error : new IOError("EIO", "write", { path, cause: error });
    this.loss ??= failure;
    this.remember(failure);
    return error;
  }

  /** Leaves the file complete, with nothing waiting and no input taken that was not read. The stream stays usable. */
  finish(): void {
    const { descriptor } = this.stack.device;
    if (this.isReading && !this.context.isDuplex) {
      try {
        if (descriptor?.shared) this.synchronize();
      } catch (error) {
        // Without an addon the next reader misses what was read ahead, as it does on a pipe.
        if (codeOf(error) !== "ENOSYS") throw error;
      }
    } else if (this.context.access.write) {
      // This may be the last chance to write, so even a non-blocking handle waits.
      if (descriptor) descriptor.nonBlocking = false;
      try {
        this.passOutputDown(true, true);
      } finally {
        this.writeBacklog();
      }
    }
    if (this.loss !== undefined) throw this.loss as Error;
  }

  /** Closes every layer, even if one above it throws. The first error wins. */
  close(): void {
    const errors: unknown[] = [];
    const attempt = (step: () => void): void => {
      try {
        step();
      } catch (error) {
        errors.push(error);
        this.onFailure?.(error);
      }
    };
    attempt(() => this.finish());
    this.closed = true;
    this.isReading = false;
    this.isWriting = false;
    this.reader.dropPushback();
    this.writer.interrupt();
    for (const layer of this.stack.layers()) {
      // A layer may have written while it closed.
      if (layer === this.stack.device && errors.length === 0) attempt(() => layer.flush());
      attempt(() => layer.close());
    }
    attempt(() => this.context.deliverWarnings());
    if (errors.length > 0) throw errors[0];
  }

  /** Writes all output, even half a surrogate pair: what follows will not be next to it. */
  private endOutput(): void {
    if (!this.isWriting) return;
    this.writer.spill(true);
    this.flush();
  }

  /** Moves the output through the layers into the device's backlog. */
  private passOutputDown(last: boolean, finish: boolean): void {
    const layers = this.stack.layers();
    const pass = (index: number): void => {
      if (index === layers.length - 1) return;
      try {
        layers[index].flush();
        if (finish) layers[index].finish();
      } catch (error) {
        this.lose(error);
        throw error;
      } finally {
        pass(index + 1);
      }
    };
    try {
      this.writer.spill(last);
    } catch (error) {
      if (!(error instanceof NotYet)) pass(0);
      throw error;
    }
    pass(0);
  }

  /** Writes what the device holds, and then `lent`, which stays the caller's. */
  writeBacklog(lent?: Buffer): void {
    try {
      if (lent) this.stack.device.writePast!(lent);
      else this.stack.device.flush();
      this.stalled = false;
    } catch (error) {
      this.stalled = true;
      throw meansLater(error) ? error : this.remember(error);
    }
  }

  private wrongWay(syscall: string, only: string): IOError {
    const reason = `cannot ${syscall}: it is ${this.closed ? "closed" : `open only for ${only}`} (EBADF)`;
    return new IOError("EBADF", syscall, { path: this.context.path, reason });
  }
}
