/**
 * A string that a call may change in place: Perl's `\$scalar`.
 *
 * @example
 * ```ts
 * import { IO, type Ref } from "perlio";
 *
 * const page: Ref = { value: "" };
 * new IO.File(page, ">").print("in memory");
 * console.log(page.value); // in memory
 * ```
 * @group Types
 */
export interface Ref {
  /** The string. */
  value: string;
  /** Perl's UTF8 flag, once a function of `Encode` or `utf8` has set it. */
  utf8?: boolean | undefined;
}

export function isRef(value: unknown): value is Ref {
  return typeof value === "object" && value !== null && "value" in value;
}
