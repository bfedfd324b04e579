import { lazily } from "../base/lazily";
import type { WideCheck } from "./interpolate";
import type { Printable } from "./value";

const engine = lazily(() => require("./interpolate") as typeof import("./interpolate"));

/**
 * Formats values into a string: Perl's `sprintf`, with all its conversions and flags.
 *
 * Arrays among the values are flattened, a missing value counts as `undefined`, and widths count code points.
 *
 * @throws RangeError for a width or a precision above 67,108,864, or a `%c` of something that is not a code point.
 * @throws Error for `%n` and `%p`.
 * @example
 * ```ts
 * import { sprintf } from "perlio";
 *
 * console.log(sprintf("%-6s|%5.2f|%#x", "tea", 0.125, 255)); // tea   | 0.12|0xff
 * ```
 * @group Formatting
 */
export function sprintf(format: string, ...values: Printable[]): string {
  return formatList(format, values);
}

/** `sprintf` with its values in an array. */
export function formatList(format: string, values: readonly Printable[], check?: WideCheck): string {
  return engine().interpolate(format, values, check);
}
