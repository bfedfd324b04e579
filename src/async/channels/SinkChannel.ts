import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { finished, type Writable } from "node:stream";
import { IOError } from "../../base/errors";
import type { Channel } from "./Channel";
import { failureOfStream } from "./SourceChannel";
import { onAbort } from "./waiting";

export function isSink(value: unknown): value is Writable | WritableStream {
  const sink = Object(value) as Partial<Writable & WritableStream>;
  return typeof sink.getWriter === "function" || [sink.write, sink.end, sink.on].every((f) => typeof f === "function");
}

export function isStandardSink(sink: unknown): sink is typeof process.stdout {
  return sink === process.stdout || sink === process.stderr;
}

/** The part of a web stream's writer that is used. */
type Writer = Pick<WritableStreamDefaultWriter<Buffer>, "write" | "close" | "abort" | "releaseLock">;

/** Output to a Node or a web stream, which is ended at the close, or destroyed after a failure. */
export class SinkChannel implements Channel {
  readonly mayWait = true;
  private readonly writer: Writer;
  private destroyed = false;

  constructor(
    sink: Writable | WritableStream,
    private readonly name: string,
  ) {
    this.writer = "getWriter" in sink ? sink.getWriter() : writerOf(sink);
  }

  read(): Promise<Buffer> {
    return Promise.reject(new IOError("EBADF", "read", { path: this.name }));
  }

  async write(bytes: Buffer): Promise<number> {
    // A stream may keep what it is given.
    await this.guard(this.writer.write(Buffer.from(bytes)));
    return bytes.length;
  }

  interrupt(failure?: { reason: unknown }): void {
    if (!failure || this.destroyed) return;
    this.destroyed = true;
    this.writer.abort(failure.reason).catch(() => {});
  }

  async close(): Promise<void> {
    try {
      if (!this.destroyed) await this.guard(this.writer.close());
    } finally {
      this.writer.releaseLock();
    }
  }

  private guard(step: Promise<void>): Promise<void> {
    return step.catch((cause) => {
      const reason = failureOfStream(cause, "write", this.name);
      this.interrupt({ reason });
      throw reason;
    });
  }
}

/** A stream that is cut off may never call back, so each wait also ends when the stream does. */
function writerOf(sink: Writable): Writer {
  const isStandard = isStandardSink(sink);
  let ending: { error: Error | undefined } | undefined;
  let settle: ((error?: Error | null) => void) | undefined;
  const stopListening = onEnd(sink, (error) => {
    ending ??= { error: error ?? undefined };
    settle?.(error);
  });
  const wait = (start: (done: (error?: Error | null) => void) => void): Promise<void> =>
    new Promise((resolve, reject) => {
      if (ending) return reject(ending.error ?? new Error("the stream has been ended"));
      start((settle = (error) => (error ? reject(error) : resolve())));
    });
  let failed = false;
  return {
    write: (bytes) => wait((done) => sink.write(bytes, done)),
    close: () => (isStandard || (ending && !ending.error) ? Promise.resolve() : wait(() => sink.end())),
    abort(reason) {
      failed = true;
      if (!isStandard) sink.destroy(reason instanceof Error ? reason : new Error(String(reason)));
      return Promise.resolve(settle?.(new Error("the stream has been destroyed")));
    },
    // After a failure the stream has yet to emit its error, which somebody must hear.
    releaseLock: () => (failed && !ending ? void sink.once("close", stopListening) : stopListening()),
  };
}

/** As `finished`. But a response that is queued behind another on its connection is not told if the client goes away. */
function onEnd(sink: Writable, listener: (error?: Error | null) => void): () => void {
  const stopListening = finished(sink, { readable: false }, listener);
  const { socket, req } = sink as Partial<ServerResponse>;
  if (socket !== null || !req?.socket) return stopListening;
  const fail = (): void => listener(Object.assign(new Error("the client has gone"), { code: "EPIPE" }));
  if (req.socket.destroyed) fail();
  const stopWatching = onAbort(closeOf(req.socket), fail);
  return () => (stopListening(), stopWatching());
}

/** One listener on a socket serves all its responses, however many the client has asked for. */
const closes = new WeakMap<Socket, AbortController>();

function closeOf(socket: Socket): AbortSignal {
  if (!closes.has(socket))
    closes.set(
      socket.once("close", () => closes.get(socket)!.abort()),
      new AbortController(),
    );
  return closes.get(socket)!.signal;
}
