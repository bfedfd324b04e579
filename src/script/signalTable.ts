// Reads and changes `SIG`. It is loaded when a program first does so.
import { describe, wrongType } from "../base/arguments";
import { dispatcher } from "../process/signals/Dispatcher";
import { canonicalName } from "../process/signals/names";
import { type SignalHandler, signalSettings } from "../process/signals/settings";
import { runHandlers } from "../sys/interruptions";

export { signalNames } from "../process/signals/names";

const HOOKS = new Map([
  ["__WARN__", "use onWarn(handler)"],
  ["__DIE__", 'use try and catch, or process.on("uncaughtException", handler)'],
]);

export function isSignal(key: string | symbol): boolean {
  return typeof key === "string" && canonicalName(key) !== undefined;
}

export function handlerOf(key: string | symbol): SignalHandler {
  return signalSettings.handlers.get(checkName(key));
}

/** A signal that arrived before the change then gets the handler that it had at that time. */
export function setHandler(key: string | symbol, handler: unknown): void {
  const name = checkName(key);
  dispatcher().set(name, checkHandler(name, handler));
  runHandlers();
}

/** Sets several handlers, or none if one is refused. Returns the function that puts the previous ones back. */
export function setHandlers(handlers: unknown): () => void {
  if (typeof handlers !== "object" || handlers === null) throw wrongType("SIG", "an object", handlers);
  const saved: [name: string, previous: SignalHandler][] = [];
  const restore = (): void => {
    for (const [name, previous] of saved.splice(0).reverse()) dispatcher().set(name, previous);
  };
  runHandlers();
  try {
    for (const [key, handler] of Object.entries(handlers)) {
      const name = checkName(key);
      const previous = handlerOf(name);
      dispatcher().set(name, checkHandler(name, handler));
      saved.push([name, previous]);
    }
  } catch (error) {
    restore();
    throw error;
  }
  return () => {
    restore();
    // A signal that arrived inside the block belongs to it, as the timeout of a `try` does.
    runHandlers();
  };
}

function checkName(key: string | symbol): string {
  const text = String(key);
  const name = canonicalName(text);
  if (name !== undefined) return name;
  const meant = canonicalName(text.toUpperCase().replace(/^SIG/, ""));
  const advice = HOOKS.get(text) ?? (meant && `use SIG.${meant}`);
  throw new TypeError(`${describe(text)} is not a signal${advice ? `: ${advice}` : ""}`);
}

function checkHandler(name: string, handler: unknown): SignalHandler {
  if (handler == null) return undefined;
  if (typeof handler === "function" || handler === "IGNORE" || handler === "DEFAULT") return handler as SignalHandler;
  throw wrongType(`SIG.${name}`, 'a function, "IGNORE", "DEFAULT" or undefined', handler);
}
