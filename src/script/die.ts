import { types } from "node:util";
import { flatten, type Printable, toText } from "../format/value";
import { errno } from "../base/errno";
import { IOError } from "../base/errors";
import { nameOfBytes } from "../sys/paths";
import { isMainThread } from "../sys/native";
import { emitWarning, writeWarning } from "../base/warnings";
import { callSite } from "../base/callSite";
import { childStatus } from "../open/childStatus";
import { warnUnclosed } from "../handle/Glob";

/** The exit status of each error that `die` threw. */
const statuses = new WeakMap<Error, number>();
let watching = false;

const join = (items: readonly Printable[]): string => flatten(items).map(toText).join("");

/**
 * Gives a warning: to the handler of {@link onWarn}, or else to standard error. Unless it ends in a newline, the
 * caller's file and line are added. Perl: `warn`.
 *
 * @example
 * ```ts
 * import { warn } from "perlio";
 *
 * warn("skipping ", 3, " bad rows\n");
 * ```
 * @group Errors and warnings
 */
export function warn(...items: Printable[]): void {
  const message = join(items) || "Warning: something's wrong";
  emitWarning(message.endsWith("\n") ? message : `${message}${asName(whereCalled())}.\n`, message.length);
}

/** Text from Node, as the script has names. */
function asName(text: string): string {
  return nameOfBytes(Buffer.from(text));
}

function whereCalled(): string {
  const site = callSite(warn);
  return site ? ` at ${site.file} line ${site.line}` : "";
}

/**
 * Throws an `Error` with the items as its message, or the one `Error` that it is given. If nothing catches it, the
 * program prints it, without a stack trace if it ends in a newline, and exits with the number of {@link errno}, or else
 * the exit code in {@link childStatus}, or else 255. Perl: `die`.
 *
 * @example
 * ```ts
 * import { IO, die, errno } from "perlio";
 *
 * using out = IO.File.new("out.txt", ">") ?? die(`out.txt: ${errno}\n`);
 * ```
 * @group Errors and warnings
 */
export function die(...items: Printable[]): never {
  const [first] = items;
  const error = items.length === 1 && types.isNativeError(first) ? first : new Error(join(items) || "Died");
  if (error !== first) Error.captureStackTrace(error, die);
  statuses.set(error, +errno & 255 || (childStatus() >> 8) & 255 || 255);
  if (!watching) process.on("uncaughtExceptionMonitor", exitIfUnhandled);
  watching = true;
  throw error;
}

/** A monitor, not a handler, so that Node deals with every other error as it always does. */
function exitIfUnhandled(thrown: Error): void {
  const { error, unclosed } = beforeDisposal(thrown);
  const status = statuses.get(error);
  const handled = process.listenerCount("uncaughtException") > 0 || process.hasUncaughtExceptionCaptureCallback();
  if (status === undefined || handled || !isMainThread()) return;
  try {
    report(error);
    for (const failure of unclosed) warnUnclosed(failure, writeWarning);
  } finally {
    process.exit(status);
  }
}

function report(error: Error): void {
  const { message, stack = message } = error;
  const text = message.endsWith("\n") ? message : `${stack}\n`;
  const end = text.includes(message) ? text.indexOf(message) + message.length : text.length;
  writeWarning(text.slice(0, end) + asName(text.slice(end)), error instanceof IOError ? 0 : end);
}

/** A `using` block that fails to close its handle wraps the error that was leaving it in a `SuppressedError`. */
function beforeDisposal(thrown: Error): { error: Error; unclosed: IOError[] } {
  const { error, suppressed } = Object(thrown) as { error?: unknown; suppressed?: Error };
  if (!(error instanceof IOError) || suppressed === undefined) return { error: thrown, unclosed: [] };
  const inner = beforeDisposal(suppressed);
  return { error: inner.error, unclosed: [...inner.unclosed, error] };
}
