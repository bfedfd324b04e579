import { onAbort } from "../../async/channels/waiting";
import { isTurnDue, nextTurn } from "../../async/turns";
import type { Path } from "../../sys/paths";
import type { Batch, FollowedLine } from "./Batch";
import { FileFollower } from "./FileFollower";
import { type FollowOptions, type Settings, settingsOf } from "./settings";
import { Successors } from "./Successors";

/** After this many lines, the clock is read to see whether the event loop is due a turn. */
const LINES_BETWEEN_CLOCK_READINGS = 64;

type Result = IteratorResult<FollowedLine>;

/** The files, watchers and timers of one call of `follow`. It starts at the first `nextBatch`. */
class Follower {
  isStopped = false;
  private readonly controller = new AbortController();
  private batches: AsyncGenerator<Batch, void> | undefined = undefined;
  private stopListening: (() => void) | undefined = undefined;

  constructor(private readonly settings: Settings) {}

  /** Resolves with undefined once it has been stopped and has closed everything. A failure stops it too. */
  async nextBatch(): Promise<Batch | undefined> {
    const { signal } = this.settings;
    try {
      if (!this.isStopped && !signal?.aborted) {
        this.stopListening ??= onAbort(signal, () => void this.stop());
        this.batches ??= this.allBatches();
        const { value } = await this.batches.next();
        if (value && !this.isStopped) return value;
      }
    } catch (error) {
      if (!this.isStopped) {
        await this.stop();
        throw error;
      }
    }
    await this.stop();
    return undefined;
  }

  /** Ends any wait, and resolves when everything is closed. */
  async stop(): Promise<void> {
    this.isStopped = true;
    this.stopListening?.();
    this.controller.abort();
    await this.batches?.return();
  }

  private async *allBatches(): AsyncGenerator<Batch, void> {
    const successors = new Successors(this.settings, this.controller.signal);
    let assignment = await successors.first();
    for (;;) {
      const progress = yield* new FileFollower(assignment, successors, this.settings).batches();
      assignment = await successors.after(progress);
    }
  }
}

const forgotten = new FinalizationRegistry<Follower>((follower) => void follower.stop());

/**
 * The iterator that `follow` returns. It is no async generator, which would cost several promises for each line, and
 * whose `return` would wait for the next line of a quiet log.
 */
export class FollowedLines implements AsyncIterableIterator<FollowedLine> {
  readonly #follower: Follower;
  #batch: Batch | undefined = undefined;
  #linesUntilClock = LINES_BETWEEN_CLOCK_READINGS;
  /** How many calls of `next` are waiting, and the last of them. */
  #waiting = 0;
  #latest: Promise<unknown> = Promise.resolve();

  constructor(path: Path, options: FollowOptions) {
    this.#follower = new Follower(settingsOf(path, options));
    forgotten.register(this, this.#follower);
  }

  next(): Promise<Result> {
    const value = this.#waiting === 0 && !this.#owesTurn() ? this.#takeLine() : undefined;
    if (value) return Promise.resolve({ value, done: false });
    this.#waiting++;
    const result = this.#latest.then(() => this.#waitForLine());
    this.#latest = result.catch(() => {});
    return result;
  }

  async return(value?: unknown): Promise<Result> {
    await this.#follower.stop();
    await this.#latest;
    return { value: await value, done: true };
  }

  async throw(error: unknown): Promise<Result> {
    await this.return();
    throw error;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #owesTurn(): boolean {
    if (--this.#linesUntilClock > 0) return false;
    this.#linesUntilClock = LINES_BETWEEN_CLOCK_READINGS;
    return isTurnDue();
  }

  #takeLine(): FollowedLine | undefined {
    return this.#follower.isStopped ? undefined : this.#batch?.next();
  }

  async #waitForLine(): Promise<Result> {
    try {
      if (isTurnDue()) await nextTurn();
      for (;;) {
        const value = this.#takeLine();
        if (value) return { value, done: false };
        this.#batch = undefined;
        this.#batch = await this.#follower.nextBatch();
        if (!this.#batch) return { value: undefined, done: true };
      }
    } finally {
      this.#waiting--;
    }
  }
}

// This brings what the language gives every async iterator, such as `Symbol.asyncDispose` from Node 24 on.
const ASYNC_GENERATOR_PROTOTYPE: unknown = Object.getPrototypeOf(async function* () {}.prototype);
Object.setPrototypeOf(FollowedLines.prototype, Object.getPrototypeOf(ASYNC_GENERATOR_PROTOTYPE) as object);
