import { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { describe } from "../../base/arguments";
import { IOError } from "../../base/errors";
import { asBuffer, isBytes } from "../../base/strings";
import type { Channel } from "./Channel";
import { isNodeReadable, isUsedUp, NodeSource } from "./NodeSource";
import { failureOfStream } from "./streamErrors";

export type Source = AsyncIterable<unknown> | Blob;

export function isSource(value: unknown): value is Source {
  return (
    typeof (Object(value) as Partial<AsyncIterable<unknown>>)[Symbol.asyncIterator] === "function" || isBlob(value)
  );
}

/** Packages that parse forms have Blob classes of their own, so this goes by the methods. */
function isBlob(value: unknown): value is Blob {
  const { stream, arrayBuffer } = Object(value) as Partial<Blob>;
  return typeof stream === "function" && typeof arrayBuffer === "function";
}

/** Input from a stream, a Blob or any async iterable of bytes. After a failure every read fails, and none finds the end. */
export class SourceChannel implements Channel {
  readonly mayWait = true;
  /** Present on a Node stream that is left open. */
  readonly handBack?: (unused: Buffer) => void;
  private readonly chunks: AsyncIterator<unknown>;
  private isWaiting = false;
  private hasEnded = false;
  private failure: Error | undefined = undefined;
  /** Set once the source has been told to stop. `close` waits for it. */
  private stopping: Promise<unknown> | undefined = undefined;

  /** Takes hold of the source at once, so that it loses no data. Throws if its data has already gone elsewhere. */
  constructor(
    source: Source,
    private readonly name: string,
    autoClose = true,
  ) {
    // The stream of a Blob has no other owner to be left open for.
    const chunks = isBlob(source) ? chunksOf(source.stream(), name, true) : chunksOf(source, name, autoClose);
    this.chunks = chunks;
    if (chunks instanceof NodeSource && !autoClose) this.handBack = (unused) => chunks.handBack(unused);
  }

  async read(): Promise<Buffer> {
    while (!this.failure && !this.hasEnded && !this.stopping) {
      const { done, value } = await this.nextChunk();
      if (done) break;
      if (!isBytes(value)) this.failure = new TypeError(`${this.name} must give bytes, not ${describe(value)}`);
      else if (value.length > 0) return asBuffer(value);
      // A source that gives empty chunks for ever must not starve the event loop.
      else await nextTurn();
    }
    if (this.failure) throw this.failure;
    return Buffer.alloc(0);
  }

  write(): Promise<number> {
    return Promise.reject(new IOError("EBADF", "write", { path: this.name }));
  }

  interrupt(failure?: { reason: unknown }): void {
    if (this.stopping) return;
    const returning = (async () => this.chunks.return?.())();
    returning.catch(() => {});
    // A generator that is waiting returns only after its next yield, which may never come.
    if (this.isWaiting) this.stopping = Promise.resolve();
    // An abort must not wait for it either: one branch of a `tee` is cancelled only together with the other.
    else this.stopping = failure ? Promise.race([returning, nextTurn()]) : returning;
  }

  async close(): Promise<void> {
    this.interrupt();
    await this.stopping;
  }

  /** Notes the end of the source or its failure, and is `done` for both. */
  private async nextChunk(): Promise<IteratorResult<unknown, unknown>> {
    const { chunks, name } = this;
    this.isWaiting = true;
    try {
      const result = await chunks.next();
      this.hasEnded = result.done === true;
      if (result.done && chunks instanceof NodeSource && chunks.isTruncated) {
        const reason = "it was cut off at the form parser's size limit (EFBIG)";
        this.failure = new IOError("EFBIG", "read", { path: name, reason });
      }
      return result;
    } catch (error) {
      this.failure = failureOfStream(error, "read", name);
      return { done: true, value: undefined };
    } finally {
      this.isWaiting = false;
    }
  }
}

/** An iterator over `source` whose `return` closes it only if `autoClose` is set. */
function chunksOf(source: AsyncIterable<unknown>, name: string, autoClose: boolean): AsyncIterator<unknown> {
  if (isNodeReadable(source)) {
    if (isUsedUp(source)) throw alreadyRead(name);
    return new NodeSource(source, autoClose);
  }
  if ("getReader" in source) {
    if (isWebStreamUsedUp(source as ReadableStream)) throw alreadyRead(name);
    return chunksOfWebStream(source as ReadableStream, autoClose);
  }
  const iterator = source[Symbol.asyncIterator]();
  return autoClose ? iterator : { next: () => iterator.next() };
}

function alreadyRead(name: string): IOError {
  const reason = "it was already read, by a body parser or other code that got it first (EBADF)";
  return new IOError("EBADF", "open", { path: name, reason });
}

/** A body stays locked after `text()` or `json()`. Node's checks take web streams too, although their types do not. */
function isWebStreamUsedUp(source: ReadableStream): boolean {
  const { isDisturbed, isErrored, isReadable } = Readable as unknown as Record<string, (stream: object) => unknown>;
  return source.locked || (isDisturbed(source) === true && isReadable(source) === false && !isErrored(source));
}

/** Unlike the stream's own iterator, it can be stopped while it waits. */
function chunksOfWebStream(source: ReadableStream, autoClose: boolean): AsyncIterator<unknown> {
  const reader = source.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    async return() {
      if (autoClose) await reader.cancel().catch(() => {});
      reader.releaseLock();
      return { done: true, value: undefined };
    },
  };
}
