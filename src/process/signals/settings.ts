// What the program has put in `SIG`. Commands need to know it, without loading the code that handles signals.
import { sharedByCopies } from "../../base/sharedByCopies";

/**
 * A value in {@link SIG}: a function, which is given the signal's name; `"IGNORE"`; or `"DEFAULT"` or `undefined` for
 * the system's own action.
 *
 * @group Types
 */
export type SignalHandler = ((name: string) => unknown) | "IGNORE" | "DEFAULT" | undefined;

interface SignalSettings {
  /** By the canonical name of the signal. */
  readonly handlers: Map<string, SignalHandler>;
  /** For each copy of the package, a function that collects its commands that have ended. */
  readonly reapers: Set<() => void>;
  /** Set while `system` waits, when Ctrl-C is meant for the command. */
  ignoresInterrupts: boolean;
}

export const signalSettings = sharedByCopies<SignalSettings>("signalSettings", () => ({
  handlers: new Map(),
  reapers: new Set(),
  ignoresInterrupts: false,
}));

export function isIgnored(name: string): boolean {
  return signalSettings.handlers.get(name) === "IGNORE";
}

export function ignoredSignals(): string[] {
  return [...signalSettings.handlers.keys()].filter(isIgnored);
}
