/** A system call that may have to wait for another process. */
export type Wait = "read" | "write" | "flock";

/** One asynchronous system call. It starts when the driver first awaits it, and keeps its outcome for the next attempt. */
export class Request<Result> {
  failed = false;
  private running: Promise<void> | undefined = undefined;
  private onDone: (() => void) | undefined = undefined;
  private outcome: (() => Result) | undefined = undefined;

  /** `waitsFor` is set if it may have to wait for another process. */
  constructor(
    private readonly start: () => Promise<Result>,
    readonly waitsFor: Wait | false = false,
  ) {}

  /** A request that is done, if there is a result. */
  static answered<Result>(result: Result | undefined): Request<Result> | undefined {
    if (result === undefined) return undefined;
    const request = new Request<Result>(() => Promise.resolve(result));
    request.running = Promise.resolve();
    request.outcome = () => result;
    return request;
  }

  get started(): boolean {
    return this.running !== undefined;
  }

  get done(): boolean {
    return this.outcome !== undefined;
  }

  get underWay(): boolean {
    return this.started && !this.done;
  }

  /** Resolves when it is done, whatever the outcome. */
  run(): Promise<void> {
    this.running ??= this.perform();
    return this.running;
  }

  /** As `run`, for a caller that may give up. Only the latest caller is kept, so repeated timeouts do not leak memory. */
  watch(): Promise<void> {
    return new Promise((resolve) => {
      this.onDone = resolve;
      void this.run();
      if (this.done) resolve();
    });
  }

  /** Throws if it has failed. */
  result(): Result {
    return this.outcome!();
  }

  private async perform(): Promise<void> {
    try {
      const result = await this.start();
      this.outcome = () => result;
    } catch (error) {
      this.failed = true;
      this.outcome = () => {
        throw error;
      };
    }
    this.onDone?.();
  }
}
