/**
 * Receives each warning in place of standard error.
 *
 * @group Types
 */
export type WarnHandler = (message: string) => void;

/**
 * Writes a warning. The first `scriptLength` characters come from the script, and are encoded as `print` would encode
 * them. The rest comes from the library, and is encoded as file names are.
 */
type Write = (message: string, scriptLength: number) => void;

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

/** Sets where warnings go when the program has no handler. */
export function setWarningFallback(write: Write): void {
  fallback = write;
}

/** Writes to standard error even if there is a handler. Use it for a warning that must not be lost. */
export function writeWarning(message: string, scriptLength = 0): void {
  fallback(message, scriptLength);
}

/** Gives a warning. `message` ends in a newline. */
export function emitWarning(message: string, scriptLength = 0): void {
  if (!handler || handling) return fallback(message, scriptLength);
  handling = true;
  try {
    handler(message);
  } finally {
    handling = false;
  }
}
