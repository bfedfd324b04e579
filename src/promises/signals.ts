import { wrongType } from "../base/arguments";

/**
 * The option of a call that can be cancelled.
 *
 * @group Types
 */
export interface Abortable {
  /** Cancels the call, which then rejects with the signal's reason. */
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
