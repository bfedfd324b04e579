import type { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { describe } from "../../base/arguments";
import { codeOf, errorNumber, IOError } from "../../base/errors";
import { asBuffer, isBytes } from "../../base/strings";
import type { Channel } from "./Channel";

export function isSource(value: unknown): value is AsyncIterable<unknown> {
  return typeof (value as Partial<AsyncIterable<unknown>> | undefined)?.[Symbol.asyncIterator] === "function";
}

/** What a source or a sink failed with, as the `cause` of an error that names it. */
export function failureOfStream(cause: unknown, syscall: "read" | "write", path: string): IOError {
  const known = codeOf(cause);
  const isCut = (cause as { code?: unknown } | undefined)?.code === "ERR_STREAM_PREMATURE_CLOSE";
  // Above, EAGAIN would be taken for a handle that has nothing yet.
  const code =
    known && known !== "EAGAIN" && errorNumber(known) ? known : isCut && syscall === "write" ? "EPIPE" : "EIO";
  const message = (cause as Partial<Error> | undefined)?.message ?? String(cause);
  return new IOError(code, syscall, { path, reason: `${syscall} failed: ${message} (${code})`, cause });
}

/** Input from an async iterable of bytes. Once that has failed, every read fails: a failure must not pass for the end. */
export class SourceChannel implements Channel {
  readonly mayWait = true;
  private readonly chunks: AsyncIterator<unknown>;
  private state: "new" | "waiting" | "between" | "over" = "new";
  private failure: Error | undefined = undefined;
  private returned: Promise<unknown> | undefined = undefined;

  constructor(
    private readonly source: AsyncIterable<unknown>,
    private readonly name: string,
  ) {
    this.chunks = "getReader" in source ? chunksOf(source as ReadableStream) : source[Symbol.asyncIterator]();
    // Its iterator listens only from the first read on, and then finds an earlier error by itself.
    if (isReadable(source)) source.on("error", ignore).once("close", () => source.off("error", ignore));
  }

  async read(): Promise<Buffer> {
    while (!this.failure && this.state !== "over") {
      this.state = "waiting";
      try {
        const { done, value } = (await this.chunks.next()) as IteratorResult<unknown, unknown>;
        this.state = done || this.returned ? "over" : "between";
        if (done) break;
        if (!isBytes(value)) this.failure = new TypeError(`${this.name} must give bytes, not ${describe(value)}`);
        else if (value.length > 0) return asBuffer(value);
        else await nextTurn();
      } catch (error) {
        this.state = "over";
        this.failure = failureOfStream(error, "read", this.name);
      }
    }
    if (this.failure) throw this.failure;
    return Buffer.alloc(0);
  }

  write(): Promise<number> {
    return Promise.reject(new IOError("EBADF", "write", { path: this.name }));
  }

  interrupt(failure?: { reason: unknown }): void {
    if (this.returned) return;
    const { source, chunks } = this;
    let { state } = this;
    // The iterator of a Node stream cleans up only when it stands at a chunk, so it is given one. Nobody else is.
    if (isReadable(source) && source.readable && (state === "new" || state === "waiting")) {
      source.removeAllListeners("data").unshift(Buffer.alloc(1));
      if (state === "new") chunks.next().catch(ignore);
      state = "between";
    }
    const returning = (async () => void (await chunks.return?.()))();
    returning.catch(ignore);
    // A generator that is waiting returns only once it has yielded, which may be never.
    if (state === "waiting") this.returned = Promise.resolve();
    // Nor must an abort depend on it: one branch of a `tee` is cancelled only with the other.
    else this.returned = failure ? Promise.race([returning, nextTurn()]) : returning;
  }

  async close(): Promise<void> {
    this.interrupt();
    await this.returned;
  }
}

function ignore(): void {}

/** Those of the readable-stream package are no instances of Node's class. */
function isReadable(source: object): source is Readable {
  const { on, unshift } = source as Partial<Readable>;
  return typeof on === "function" && typeof unshift === "function";
}

/** Unlike the stream's own iterator, it can be ended while it waits. */
function chunksOf(stream: ReadableStream): AsyncIterator<unknown> {
  const reader = stream.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    async return() {
      await reader.cancel().catch(ignore);
      reader.releaseLock();
      return { done: true, value: undefined };
    },
  };
}
