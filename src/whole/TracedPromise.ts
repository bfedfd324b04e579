const MOST_FRAMES = 500;

/**
 * A promise that can tell which async functions are waiting for it. V8's stack trace of an async function goes on
 * through the functions that await it, also by way of `then`, `catch`, `Promise.all` and the like. Each subscriber gets
 * an async function of its own, because the trace stops at a promise that has two.
 */
export class TracedPromise<Value> extends Promise<Value> {
  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  #handlers = { fulfilment: false, any: false };
  /** For each subscriber, the function that makes it report its trace. */
  readonly #askers = new Set<(report: (trace: string) => void) => void>();

  /** Which kinds of handler `await` or `then` has given it. */
  get handlers(): Readonly<{ fulfilment: boolean; any: boolean }> {
    return this.#handlers;
  }

  override then<Fulfilled = Value, Rejected = never>(
    onFulfilled?: ((value: Value) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.#handlers = { fulfilment: this.#handlers.fulfilment || onFulfilled != null, any: true };
    return this.#follow(super.then()).then(onFulfilled, onRejected);
  }

  /** The stack traces of all subscribers, as one text. It resolves before the event loop runs again. */
  async traces(): Promise<string> {
    const askers = [...this.#askers];
    this.#askers.clear();
    const traces = await Promise.all(askers.map((ask) => new Promise<string>(ask)));
    return traces.join("\n");
  }

  async #follow(outcome: Promise<Value>): Promise<Value> {
    const settled = Promise.allSettled([outcome]).then(() => undefined);
    for (;;) {
      const report = await new Promise<((trace: string) => void) | undefined>((resolve) => {
        this.#askers.add(resolve);
        void settled.then(resolve);
      });
      if (!report) return outcome;
      report(stackTrace());
    }
  }
}

/** In the engine's own format, whatever the program has set. `Reflect.set` does not throw if `Error` is frozen. */
function stackTrace(): string {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { prepareStackTrace, stackTraceLimit } = Error;
  Reflect.set(Error, "prepareStackTrace", undefined);
  Reflect.set(Error, "stackTraceLimit", MOST_FRAMES);
  try {
    return String(new Error().stack);
  } finally {
    Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
    Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  }
}
