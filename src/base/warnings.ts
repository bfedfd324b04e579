/**
 * Receives each warning in place of standard error.
 *
 * @group Types
 */
export type WarnHandler = (message: string) => void;

/**
 * The first `scripts` characters are the script's own, and are written as it would print them. The rest is the
 * library's, with names as the script has them.
 */
type Write = (message: string, scripts: number) => void;

let handler: WarnHandler | undefined;
let fallback: Write = (message) => void process.stderr.write(message);
let handling = false;

/**
 * Sends warnings to `next`, or with `undefined` to standard error again, and returns the previous handler.
 * Perl: `$SIG{__WARN__}`. A warning given inside the handler goes to standard error.
 *
 * @example
 * ```ts
 * import { onWarn, warn } from "perlio";
 *
 * const seen: string[] = [];
 * const previous = onWarn((message) => seen.push(message));
 * warn("low on disk\n");
 * onWarn(previous);
 * ```
 * @group Errors and warnings
 */
export function onWarn(next: WarnHandler | undefined): WarnHandler | undefined {
  if (next != null && typeof next !== "function") throw new TypeError("handler must be a function or undefined");
  const previous = handler;
  handler = next ?? undefined;
  return previous;
}

/** Says where warnings go when the program has no handler. */
export function setWarningFallback(write: Write): void {
  fallback = write;
}

/** Writes to standard error whatever the handler is, for what must not go unsaid. */
export function writeWarning(message: string, scripts = 0): void {
  fallback(message, scripts);
}

/** Gives a warning. `message` ends in a newline. */
export function emitWarning(message: string, scripts = 0): void {
  if (!handler || handling) return fallback(message, scripts);
  handling = true;
  try {
    handler(message);
  } finally {
    handling = false;
  }
}
