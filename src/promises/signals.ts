import { wrongType } from "../base/arguments";

/** @inline */
export interface Abortable {
  /** Gives the call up, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** The signal, checked, and the other options. */
export function takeSignal<Options extends Abortable>(
  options: Options,
): [AbortSignal | undefined, Omit<Options, "signal">] {
  if (typeof options !== "object" || options === null) throw wrongType("options", "an object", options);
  const { signal, ...others } = options;
  if (signal != null && typeof signal.throwIfAborted !== "function")
    throw wrongType("signal", "an AbortSignal", signal);
  return [signal ?? undefined, others];
}
