import { onAbort } from "../async/channels/waiting";

/** Settles as `promise` does, or rejects with the reason of `signal` as soon as that is aborted. */
export function untilAborted(promise: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
  if (!signal) return promise;
  let stopListening!: () => void;
  return new Promise<void>((resolve, reject) => {
    const abort = (): void => reject(signal.reason as unknown);
    stopListening = onAbort(signal, abort);
    if (signal.aborted) abort();
    promise.then(resolve, reject);
  }).finally(() => stopListening());
}
