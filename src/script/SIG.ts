import { lazily } from "../base/lazily";
import { type SignalHandler, signalSettings } from "../process/signals/settings";

export const signalTable = lazily(() => require("./signalTable") as typeof import("./signalTable"));

/**
 * The type of {@link SIG}: a handler for each signal, by its name without `SIG`, such as `INT`.
 *
 * @group Types
 */
export type SignalHandlers = Record<string, SignalHandler>;

/** Tools look at an object for names like `then` and `toJSON`, which must not be an error. */
const isMeantAsSignal = (key: string | symbol): key is string => typeof key === "string" && /^[A-Z0-9_]+$/.test(key);

function assign(key: string | symbol, handler: unknown): true {
  signalTable().setHandler(key, handler);
  return true;
}

/**
 * What to do when a signal arrives. Perl: `%SIG`.
 *
 * A function runs at once while the library waits, and otherwise at its next system call or when the event loop turns.
 * What it throws comes out of the interrupted call, and the handle stays usable with nothing lost. Commands inherit
 * `"IGNORE"`. A name that is not a signal throws a `TypeError`. A setting that cannot work here, as in a worker, throws
 * an {@link IOError} with the code `ENOSYS`.
 *
 * @example
 * ```ts
 * import { SIG, kill, say } from "perlio";
 *
 * SIG.TERM = (name) => say("got ", name);
 * kill("TERM", process.pid); // got TERM
 * ```
 * @group Signals
 */
export const SIG: SignalHandlers = new Proxy<SignalHandlers>(
  // `console.log` shows the target of a proxy.
  Object.create({
    [Symbol.for("nodejs.util.inspect.custom")]: () => Object.fromEntries(signalSettings.handlers),
  }) as SignalHandlers,
  {
    get: (target, key): unknown => (isMeantAsSignal(key) ? signalTable().handlerOf(key) : Reflect.get(target, key)),
    set: (_, key, handler) => assign(key, handler),
    defineProperty: (_, key, { value }) => assign(key, value),
    deleteProperty: (_, key) => assign(key, undefined),
    has: (_, key) => signalTable().isSignal(key),
    ownKeys: () => signalTable().signalNames(),
    getOwnPropertyDescriptor: (_, key) =>
      signalTable().isSignal(key)
        ? { value: signalTable().handlerOf(key), writable: true, enumerable: true, configurable: true }
        : undefined,
  },
);
