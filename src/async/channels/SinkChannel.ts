import { finished, type Writable } from "node:stream";
import { codeOf, IOError } from "../../base/errors";
import type { Channel } from "./Channel";
import { carrierOf, onPeerGone } from "./http";
import { failureOfStream } from "./streamErrors";

export function isSink(value: unknown): value is Writable | WritableStream {
  const sink = Object(value) as Partial<Writable & WritableStream>;
  return typeof sink.getWriter === "function" || [sink.write, sink.end, sink.on].every((f) => typeof f === "function");
}

export function isStandardSink(sink: unknown): sink is typeof process.stdout {
  return sink === process.stdout || sink === process.stderr;
}

/** The part of a web stream's writer that is used. */
type Writer = Pick<WritableStreamDefaultWriter<Buffer>, "write" | "close" | "abort" | "releaseLock">;

type Callback = (error?: Error | null) => void;

/** Output to a Node or a web stream. With `autoClose`, it is ended at the close, or destroyed after a failure. */
export class SinkChannel implements Channel {
  readonly mayWait = true;
  private readonly writer: Writer;
  private destroyed = false;

  constructor(
    sink: Writable | WritableStream,
    private readonly name: string,
    autoClose = true,
  ) {
    if ("getWriter" in sink) this.writer = autoClose ? sink.getWriter() : leavingOpen(sink.getWriter());
    else this.writer = new NodeWriter(sink, autoClose && !isStandardSink(sink));
  }

  read(): Promise<Buffer> {
    return Promise.reject(new IOError("EBADF", "read", { path: this.name }));
  }

  async write(bytes: Buffer): Promise<number> {
    // Copy the bytes, since the stream may keep its chunk.
    await this.destroyOnFailure(this.writer.write(Buffer.from(bytes)));
    return bytes.length;
  }

  interrupt(failure?: { reason: unknown }): void {
    if (!failure || this.destroyed) return;
    this.destroyed = true;
    this.writer.abort(failure.reason).catch(() => {});
  }

  async close(): Promise<void> {
    try {
      if (!this.destroyed) await this.destroyOnFailure(this.writer.close());
    } finally {
      this.writer.releaseLock();
    }
  }

  private destroyOnFailure(step: Promise<void>): Promise<void> {
    return step.catch((cause) => {
      const reason = failureOfStream(cause, "write", this.name);
      this.interrupt({ reason });
      throw reason;
    });
  }
}

/** A web stream's writer that neither closes nor aborts the stream. */
function leavingOpen(writer: Writer): Writer {
  return {
    write: (bytes) => writer.write(bytes),
    close: () => Promise.resolve(),
    abort: () => Promise.resolve(),
    releaseLock: () => writer.releaseLock(),
  };
}

/** Writes to a Node stream. One that is cut off may never call back, so each wait also ends when the stream does. */
class NodeWriter implements Writer {
  /** Set once the stream has finished or failed. */
  private outcome: { error: Error | undefined } | undefined = undefined;
  private endWait: Callback | undefined = undefined;
  private hasFailed = false;
  private readonly stopListening: () => void;

  constructor(
    private readonly sink: Writable,
    private readonly autoClose: boolean,
  ) {
    this.stopListening = onEnd(sink, (error) => {
      this.outcome ??= { error: error ?? undefined };
      this.endWait?.(error);
    });
  }

  write(bytes: Buffer): Promise<void> {
    return this.waitFor((done) => this.sink.write(bytes, (error) => done(failureOfWrite(this.sink, error))));
  }

  close(): Promise<void> {
    const hasFinished = this.outcome !== undefined && !this.outcome.error;
    return !this.autoClose || hasFinished ? Promise.resolve() : this.waitFor(() => this.sink.end());
  }

  abort(reason: unknown): Promise<void> {
    this.hasFailed = true;
    if (this.autoClose) this.sink.destroy(reason instanceof Error ? reason : new Error(String(reason)));
    this.endWait?.(new Error("the stream has been destroyed"));
    return Promise.resolve();
  }

  releaseLock(): void {
    // After a failure the stream may yet emit its error, which would crash the program without a listener.
    if (this.hasFailed && (this.autoClose || !this.outcome)) this.sink.once("close", this.stopListening);
    else this.stopListening();
  }

  private waitFor(start: (done: Callback) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.outcome) return reject(this.outcome.error ?? brokenPipe("the stream has been ended"));
      this.endWait = (error) => (error ? reject(error) : resolve());
      start(this.endWait);
    });
  }
}

/**
 * Why a write failed, given the `error` of its callback. A stream that is destroyed drops the write that is under way.
 * Node 20 reports that write as a success, and Node 24 as ECANCELED.
 */
function failureOfWrite(sink: Writable, error: Error | null | undefined): Error | undefined {
  const carrier = carrierOf(sink);
  if (!carrier.destroyed) return error ?? undefined;
  const cause = [error, carrier.errored].find((known) => known && codeOf(known) !== "ECANCELED");
  return cause ?? brokenPipe("the stream was destroyed during the write");
}

function brokenPipe(message: string): Error {
  return Object.assign(new Error(message), { code: "EPIPE" });
}

/** Calls `listener` when `sink` has finished or failed. Returns a function that stops listening. */
function onEnd(sink: Writable, listener: Callback): () => void {
  const stopListening = finished(sink, { readable: false }, listener);
  const stopWatching = onPeerGone(sink, () => listener(brokenPipe("the peer has gone")));
  return () => {
    stopListening();
    stopWatching();
  };
}
