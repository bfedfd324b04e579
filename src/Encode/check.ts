// What happens at input that does not map.

import { IOError } from "../base/errors";
import { emitWarning } from "../base/warnings";

/**
 * One of the `FB_` constants, perhaps with `LEAVE_SRC`, or a function that returns the replacement. The function gets
 * the bad bytes when decoding, and the code point when encoding.
 *
 * @inline
 */
export type Check = number | ((...codes: number[]) => string | Uint8Array | undefined);

/** The bits of a numeric check, with Perl's values. */
export const Bit = { die: 1, warn: 2, stop: 4, leaveSource: 8, perlqq: 0x100, html: 0x200, xml: 0x400 } as const;

/** What a conversion gave, and the index in its source of what it left. */
export interface Converted {
  result: string;
  end: number;
}

/** A piece of input that does not map. */
export interface Failure {
  operation: "decode" | "encode";
  reason: string;
  offset: number;
  /** The text before it, which gives its line number. */
  before: string;
}

export function bitsOf(check: Check): number {
  return typeof check === "function" ? Bit.perlqq | Bit.leaveSource : check;
}

export function validCheck(check: Check | undefined | null): Check {
  if (typeof check === "function" || Number.isInteger(check ?? 0)) return check ?? 0;
  throw new TypeError("check must be one of the FB_ constants or a function");
}

/** Whether a `Ref` is to be left holding only what was not converted. */
export function consumesSource(check: Check): boolean {
  return check !== 0 && !(bitsOf(check) & Bit.leaveSource);
}

/** Throws or warns if `check` asks for that, and says whether the conversion is to stop here. */
export function stopsAt(check: Check, describe: () => Failure): boolean {
  const bits = bitsOf(check);
  if (bits & (Bit.die | Bit.warn)) {
    const { operation, reason, offset, before } = describe();
    const message = `${reason} at ${operation === "decode" ? "byte" : "index"} ${offset}`;
    if (bits & Bit.die)
      throw new IOError("EILSEQ", operation, { reason: message, offset, line: before.split("\n").length });
    emitWarning(`${message}\n`);
  }
  return (bits & Bit.stop) !== 0;
}
