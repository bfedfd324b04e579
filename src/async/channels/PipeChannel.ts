import fs from "node:fs";
import { Socket } from "node:net";
import type { Descriptor } from "../../sys/Descriptor";
import { codeOf, toIOError } from "../../base/errors";
import { descriptorCalls } from "../../sys/platform";
import type { Channel } from "./Channel";

/** A pipe takes this many bytes whole or not at all. */
const PIPE_BUF = process.platform === "linux" ? 4096 : 512;

/**
 * A pipe or a socket, by way of Node's events. Each direction has a `Socket` on a copy of the descriptor. Others may
 * share the open file, so it is non-blocking only while it is being read, or a write is under way.
 *
 * Output is written straight to the descriptor. When the pipe is full, the `Socket` is given a piece so small that the
 * system writes it whole or not at all. Its callback tells that there is room again, and `recall` can cancel it exactly.
 */
export class PipeChannel implements Channel {
  readonly mayWait = true;
  private input: { socket: Socket; chunks: AsyncIterator<Buffer, undefined> } | undefined = undefined;
  private output: Socket | undefined = undefined;
  private wasBlocking = false;
  /** How many bytes the write that is under way has. */
  private offered = 0;

  constructor(protected readonly descriptor: Descriptor) {}

  async read(): Promise<Buffer> {
    try {
      this.makeNonBlocking();
      if (!this.input) {
        const socket = this.openInput();
        this.input = { socket, chunks: socket[Symbol.asyncIterator]() };
      }
      const { socket, chunks } = this.input;
      socket.ref();
      const { value } = await chunks.next();
      socket.unref();
      // A FIFO or a terminal may have more after its end.
      if (!value) this.endInput();
      return value ?? Buffer.alloc(0);
    } catch (error) {
      if (this.input?.socket.destroyed) this.endInput();
      throw toIOError(error, "read", this.descriptor.name);
    }
  }

  writeAtOnce(bytes: Buffer): number {
    try {
      this.makeNonBlocking();
      return fs.writeSync(this.descriptor.fd, bytes);
    } catch (error) {
      if (codeOf(error) === "EAGAIN" || codeOf(error) === "EINTR") return 0;
      throw toIOError(error, "write", this.descriptor.name);
    } finally {
      this.restoreBlocking();
    }
  }

  write(bytes: Buffer): Promise<number> {
    this.makeNonBlocking();
    this.output ??= this.openSocket(false);
    const { output } = this;
    const count = Math.min(bytes.length, this.descriptor.kind === "pipe" ? PIPE_BUF : 1);
    this.offered = count;
    return new Promise((resolve, reject) => {
      output.write(Buffer.from(bytes.subarray(0, count)), (error) => {
        if (this.output === output) this.endWrite(!error);
        if (error) reject(toIOError(error, "write", this.descriptor.name));
        else resolve(count);
      });
    });
  }

  recall(): number {
    const done = this.output?.writableLength === 0 && !this.output.errored ? this.offered : 0;
    this.endWrite(false);
    return done;
  }

  loseInterest(): void {
    this.input?.socket.unref();
  }

  regainInterest(): void {
    this.input?.socket.ref();
  }

  interrupt(): void {
    this.endInput();
    this.recall();
  }

  close(): Promise<void> {
    return Promise.resolve(this.interrupt());
  }

  protected openInput(): Socket {
    return this.openSocket(true);
  }

  private endInput(): void {
    if (!this.input) return;
    this.input.socket.destroy();
    this.input = undefined;
    this.restoreBlocking();
  }

  private endWrite(keepsSocket: boolean): void {
    if (!keepsSocket) this.output = void this.output?.destroy();
    this.offered = 0;
    this.restoreBlocking();
  }

  /** Called before every transfer, since starting a command makes a standard descriptor blocking. */
  protected makeNonBlocking(): void {
    if (descriptorCalls().blocking(this.descriptor.fd, false)) this.wasBlocking = true;
  }

  private restoreBlocking(): void {
    if (!this.wasBlocking || this.input || this.offered > 0) return;
    this.wasBlocking = false;
    descriptorCalls().blocking(this.descriptor.fd, true);
  }

  private openSocket(reads: boolean): Socket {
    // A failure reaches the read or the write that met it.
    return new Socket({ fd: descriptorCalls().dup(this.descriptor.fd), readable: reads, writable: !reads }).on(
      "error",
      () => {},
    );
  }
}
