// The selected handle, and the functions that print to it.
import type { Printable } from "../format/value";
import { wrongType } from "../base/arguments";
import { Handle } from "../IO/Handle";
import { STDOUT } from "./standard";

let selected: Handle = STDOUT;

/**
 * Returns the handle that {@link print}, {@link say} and {@link printf} write to, {@link STDOUT} at first, and changes
 * it if given one. Perl: `select` with one argument; for the one with four, see {@link IO.Select}.
 *
 * @example
 * ```ts
 * import { STDERR, say, select } from "perlio";
 *
 * const previous = select(STDERR);
 * say("to standard error");
 * select(previous);
 * ```
 * @group Scripts
 */
export function select(handle?: Handle): Handle {
  const previous = selected;
  if (handle != null && !(handle instanceof Handle)) throw wrongType("handle", "an IO.Handle", handle);
  selected = handle ?? selected;
  return previous;
}

/**
 * Calls {@link IO.Handle.print | print} on the selected handle. Returns `true`, or `false` on failure.
 * Perl: `print`.
 *
 * @group Scripts
 */
export function print(...items: Printable[]): boolean {
  return selected.print(...items);
}

/**
 * Calls {@link IO.Handle.say | say} on the selected handle. Returns `true`, or `false` on failure.
 * Perl: `say`.
 *
 * @group Scripts
 */
export function say(...items: Printable[]): boolean {
  return selected.say(...items);
}

/**
 * Calls {@link IO.Handle.printf | printf} on the selected handle. Returns `true`, or `false` on failure.
 * Perl: `printf`.
 *
 * @group Scripts
 */
export function printf(format: string | readonly Printable[], ...values: Printable[]): boolean {
  return selected.printf(format, ...values);
}
