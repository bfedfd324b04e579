import type { Context, Pacer } from "../PerlIO/Context";
import { NotYet } from "../PerlIO/NotYet";
import type { DeferredPort } from "./DeferredPort";
import { Request } from "./Request";
import { isTurnDue, nextTurn } from "./turns";
import { holdingSignals } from "../sys/interruptions";

/** What `Attempts.make` returns for a step that has to be made again. */
export const UNFINISHED = Symbol("unfinished");

/** Runs steps of synchronous code on one stream without letting them wait. It is the only place that stops `NotYet`. */
export class Attempts implements Pacer {
  private running = false;
  /** Whether the latest attempt stopped to let the event loop run. */
  private yielded = false;
  /** Set after a wait for a turn. The next `pace` then passes, so that a handle makes progress however busy the rest are. */
  private isOwedProgress = false;
  /** The work of a layer's own that stopped the latest attempt. */
  private layerWork: Request<void> | undefined = undefined;

  constructor(
    private readonly context: Context,
    private readonly port: DeferredPort | undefined,
  ) {}

  /** Whether a step is running now. It is when a warning's handler, say, makes a call of its own. */
  get isRunning(): boolean {
    return this.running;
  }

  /** The request that the latest unfinished attempt needs. With none, it needs a turn of the event loop. */
  get awaited(): Request<unknown> | undefined {
    return this.yielded ? undefined : (this.layerWork ?? this.port?.awaited);
  }

  /** Runs `step` once. Returns its result, or `UNFINISHED` if it threw `NotYet`. */
  make<Result>(step: () => Result): Result | typeof UNFINISHED {
    if (this.running) throw new Error("perlio: an attempt was started inside another");
    this.running = true;
    this.yielded = false;
    this.layerWork = undefined;
    this.port?.beginAttempt();
    this.context.beginAttempt(this);
    try {
      const result = holdingSignals(step);
      if (this.wasStopped()) throw new Error("perlio: a layer has swallowed NotYet");
      return result;
    } catch (error) {
      if (error instanceof NotYet) return UNFINISHED;
      throw error;
    } finally {
      this.context.endAttempt();
      this.running = false;
    }
  }

  pace(): void {
    if (this.isOwedProgress) {
      this.isOwedProgress = false;
    } else if (isTurnDue()) {
      this.yielded = true;
      throw NotYet.signal;
    }
  }

  waitFor(work: Promise<void>): never {
    this.layerWork = new Request(() => work);
    throw NotYet.signal;
  }

  /** Lets the event loop run before the next attempt. */
  async awaitTurn(): Promise<void> {
    await nextTurn();
    this.isOwedProgress = true;
  }

  private wasStopped(): boolean {
    return this.yielded || this.awaited !== undefined;
  }
}
