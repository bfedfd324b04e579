import { wrongType } from "../base/arguments";
import type { Glob } from "../handle/Glob";
import { globOf, Handle } from "../IO/Handle";

export const EOF = -1;

export function checked(handle: Handle): Handle {
  if (!(handle instanceof Handle)) throw wrongType("handle", "an IO.Handle", handle);
  return handle;
}

export function checkedGlob(handle: Handle): Glob {
  return globOf(checked(handle));
}

/** A success or failure as C says it. */
export function status(succeeded: boolean): number {
  return succeeded ? 0 : EOF;
}
