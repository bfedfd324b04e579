import type { Duplex } from "node:stream";
import { IOError } from "../../base/errors";
import type { Channel } from "./Channel";
import { isNodeReadable } from "./NodeSource";
import { isSink, SinkChannel } from "./SinkChannel";
import { SourceChannel } from "./SourceChannel";

export function isDuplex(value: unknown): value is Duplex {
  return isSink(value) && isNodeReadable(value);
}

/** Both sides of a Node `Duplex`, such as a socket. The end of one side leaves the other open. */
export class DuplexChannel implements Channel {
  readonly mayWait = true;
  readonly handBack: Channel["handBack"];
  private readonly source: SourceChannel;
  private readonly sink: SinkChannel;
  /** Whether output has been sent since the last failure. Only then can a failure at the close tell of a loss. */
  private hasSent = false;

  /** With `autoClose`, the close ends the writing side and then destroys the stream. */
  constructor(
    private readonly duplex: Duplex,
    private readonly name: string,
    private readonly autoClose: boolean,
  ) {
    // The source must not close the stream, since there may be more to write.
    this.source = new SourceChannel(duplex, name, false);
    this.sink = new SinkChannel(duplex, name, autoClose);
    this.handBack = autoClose ? undefined : this.source.handBack;
  }

  async read(): Promise<Buffer> {
    const bytes = await this.source.read().catch(this.noteFailure);
    // The source holds the `end` event back, to be able to return input. A stream that is ours needs it to close itself.
    if (bytes.length === 0 && this.autoClose) this.duplex.read();
    return bytes;
  }

  write(bytes: Buffer): Promise<number> {
    // Node would destroy the stream for this write, and with it the input that is still to be read.
    if (this.duplex.writableEnded) {
      const reason = "cannot write: the writing side of the stream has been ended (EPIPE)";
      return Promise.reject(new IOError("EPIPE", "write", { path: this.name, reason }));
    }
    this.hasSent = true;
    return this.sink.write(bytes).catch(this.noteFailure);
  }

  interrupt(failure?: { reason: unknown }): void {
    this.source.interrupt(failure);
    this.sink.interrupt(failure);
  }

  async close(): Promise<void> {
    await this.source.close();
    try {
      await this.sink.close();
    } catch (error) {
      if (this.hasSent) throw error;
    } finally {
      // The source's listener for errors stays, since a destroyed stream may yet emit one.
      if (this.autoClose) this.duplex.destroy();
    }
  }

  private readonly noteFailure = (error: unknown): never => {
    this.hasSent = false;
    throw error;
  };
}
