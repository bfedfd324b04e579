import { IOError } from "../../base/errors";
import { createUnnamed } from "../../files/temporary";
import { call, run, runAsync, type Steps, succeeding } from "../../sys/steps";
import type { Context } from "../Context";

/** How much is read back at a time. */
const PIECE_SIZE = 1 << 18;

/**
 * The unnamed temporary file of a `Spool`. It holds the stream's bytes from the offset `start` up to `end`. Under the
 * asynchronous driver its calls run in the thread pool, so `append` and `read` are repeatable.
 */
export class SpoolFile {
  end: number;
  /** Set once the file could not be created or written. It still has the bytes up to `end`. */
  isFull = false;
  private fd: number | undefined = undefined;
  /** The work that is under way in the thread pool. */
  private pending: Promise<void> | undefined = undefined;
  private usesPool = false;
  /** The failure of work in the thread pool, for the next attempt to throw. */
  private failure: { error: unknown } | undefined = undefined;
  private piece: { offset: number; bytes: Buffer } | undefined = undefined;

  constructor(
    private readonly context: Context,
    private readonly start: number,
  ) {
    this.end = start;
  }

  /** Under the driver, throws `NotYet` until the work in the thread pool is done. Returns whether none is under way. */
  awaitIdle(): boolean {
    if (this.pending && this.context.isDriven) this.context.waitFor(this.pending);
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure.error;
    return this.pending === undefined;
  }

  /** Adds `bytes` at `end`, or sets `isFull`. The file must be idle. After a `NotYet`, the write goes on by itself. */
  append(bytes: Buffer): void {
    this.perform(this.appendSteps(bytes));
  }

  /** Some bytes from `offset` on, which must be before `end`. The caller may keep them. */
  read(offset: number): Buffer {
    this.awaitIdle();
    if (this.piece?.offset !== offset) this.perform(this.readSteps(offset));
    return this.piece!.bytes;
  }

  /** Frees the file, once the thread pool is done with it. */
  close(): void {
    if (!this.usesPool) return run(this.closeSteps());
    void Promise.resolve(this.pending).then(() => runAsync(this.closeSteps()));
  }

  private perform(steps: Steps): void {
    if (!this.context.isDriven) return run(steps);
    this.usesPool = true;
    this.pending = this.runInPool(steps);
    this.context.waitFor(this.pending);
  }

  private async runInPool(steps: Steps): Promise<void> {
    try {
      await runAsync(steps);
    } catch (error) {
      this.failure = { error };
    }
    this.pending = undefined;
  }

  private *appendSteps(bytes: Buffer): Steps {
    if (yield* succeeding("any", this.writeSteps(bytes))) this.end += bytes.length;
    else this.isFull = true;
  }

  private *writeSteps(bytes: Buffer): Steps {
    this.fd ??= (yield* createUnnamed()).fd;
    for (let done = 0; done < bytes.length;) {
      const position = this.end - this.start + done;
      done += yield* call(this.context.path, "write", this.fd, bytes, done, bytes.length - done, position);
    }
  }

  private *readSteps(offset: number): Steps {
    const { path } = this.context;
    const room = Buffer.allocUnsafe(Math.min(PIECE_SIZE, this.end - offset));
    const count = yield* call(path, "read", this.fd!, room, 0, room.length, offset - this.start);
    if (count === 0) throw new IOError("EIO", "read", { path, reason: "its temporary file has been cut short (EIO)" });
    this.piece = { offset, bytes: room.subarray(0, count) };
  }

  private *closeSteps(): Steps {
    // Nothing in the file is needed any more, so a failure loses nothing.
    if (this.fd !== undefined) yield* succeeding("any", call(this.context.path, "close", this.fd));
  }
}
