import stream, { finished, type Readable } from "node:stream";
import { wasDiscarded, wasReset } from "./http";

/** The parts of Node's streams and busboy's parts that have no types. */
interface Extras {
  _readableState?: { ended: boolean };
  /** A part of a form has it. It is true once the parser has cut the part off at its size limit. */
  truncated?: boolean;
  fd?: number;
}

/** `stream.destroy` leaves the connection of a server's request open, so that the response can still be sent. */
const { destroy } = stream as unknown as { destroy: (target: Readable, error: Error | null) => void };

/** True for streams of the readable-stream package too. Those of streamx and Minipass have other rules for `read`. */
export function isNodeReadable(source: object): source is Readable {
  const { read, unshift, readableLength } = source as Partial<Readable>;
  return typeof read === "function" && typeof unshift === "function" && typeof readableLength === "number";
}

/** Whether data of the stream has gone elsewhere and none is left, so that it would look like an empty file. */
export function isUsedUp(source: Readable): boolean {
  return (source.readableDidRead && source.readableEnded) || wasDiscarded(source);
}

/**
 * Takes chunks from a Node stream. The stream's own async iterator would not do: it starts to listen only at its first
 * `next()`, by which time a flowing stream has lost data, and it cannot be stopped while it waits.
 */
export class NodeSource implements AsyncIterator<unknown> {
  /** Set once the stream has ended or failed. */
  private outcome: { error: Error | undefined } | undefined = undefined;
  /** Resolves once reading may start. */
  private listening: Promise<void> | undefined = undefined;
  private isStopped = false;
  private wake: (() => void) | undefined = undefined;
  private readonly onReadable = (): void => this.wake?.();
  private readonly stopWatchingEnd: () => void;

  constructor(
    private readonly source: Readable & Extras,
    private readonly autoClose: boolean,
  ) {
    this.stopWatchingEnd = finished(source, { writable: false }, (error) => {
      this.outcome ??= { error: error ?? undefined };
      this.wake?.();
    });
    // Listening to standard input would keep the program alive, even if it never reads.
    if (source.fd !== 0 || source.readableFlowing) this.listen();
  }

  /** Whether a form parser has dropped the end of this part. */
  get isTruncated(): boolean {
    return this.source.truncated === true;
  }

  async next(): Promise<IteratorResult<unknown>> {
    const { source } = this;
    if (!this.isStopped) this.listen();
    await this.listening;
    while (!this.isStopped) {
      const value = source.destroyed ? null : this.autoClose ? (source.read() as unknown) : this.readWithoutEnding();
      if (value !== null) return { done: false, value };
      if (this.outcome?.error) throw this.outcome.error;
      if (wasReset(source)) throw new Error("the HTTP/2 stream was reset");
      if (this.outcome || (!this.autoClose && this.isDrained())) break;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    return { done: true, value: undefined };
  }

  /** Ends the wait of `next`. Unless the stream is to be left open, it also disposes of the rest of the data. */
  return(): Promise<IteratorResult<unknown>> {
    const { source } = this;
    this.isStopped = true;
    this.wake?.();
    if (this.autoClose) {
      // The listener for errors stays, since the stream may yet emit one.
      source.off("readable", this.onReadable);
      // A form parser stalls for good if a part is destroyed. Once the part is drained, it goes on to the next.
      if (typeof source.truncated === "boolean") process.nextTick(() => source.resume());
      else if (!source.readableEnded || "write" in source) destroy(source, null);
    }
    return Promise.resolve({ done: true, value: undefined });
  }

  /** Hands a stream that is left open back to its owner, with `unused` as its next data. */
  handBack(unused: Buffer): void {
    const { source } = this;
    if (unused.length > 0 && source.readable) source.unshift(unused);
    // The `end` event has been held back until now.
    else if (this.isDrained()) source.read();
    source.off("readable", this.onReadable);
    this.stopWatchingEnd();
  }

  /** A `readable` listener stops the flow. Other `data` listeners and pipes then get each chunk as it is read here. */
  private listen(): void {
    if (this.listening) return;
    this.source.on("readable", this.onReadable);
    // This tells an HTTP server that the body is wanted. Otherwise it discards the body when the response ends.
    this.source.read(0);
    // The new listener makes the stream read by itself at the next tick. If it were empty by then, it would emit `end`.
    this.listening = this.autoClose ? Promise.resolve() : new Promise((resolve) => process.nextTick(resolve));
  }

  /** After its `end` event a stream takes nothing back. A read of no more than is buffered never causes that event. */
  private readWithoutEnding(): unknown {
    const { source } = this;
    if (source.readableLength === 0 && !this.isDrained()) source.read(0);
    if (source.readableLength === 0) return null;
    // Asking for more than the high-water mark would raise that mark.
    const most = source.readableObjectMode ? 1 : source.readableHighWaterMark || source.readableLength;
    return source.read(Math.min(source.readableLength, most));
  }

  /** Whether all data has arrived and has been read, whether or not `end` has been emitted. */
  private isDrained(): boolean {
    const { source } = this;
    return !source.destroyed && source.readableLength === 0 && source._readableState?.ended === true;
  }
}
