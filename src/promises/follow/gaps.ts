import { nameInErrors } from "../../sys/paths";
import { emitWarning } from "../../base/warnings";
import type { Settings } from "./settings";

/** @inline */
export interface Gap {
  /**
   * Why lines were or may have been missed:
   *
   * - `"rotated"`: they are in rotated files, and the option `rotated` is not set.
   * - `"truncated"`: the log was truncated, and no copy has all that was read of it.
   * - `"missing"`: a file of the log was removed, or has a name that `rotated` does not match.
   * - `"unreadable"`: a rotated file cannot be opened, is damaged, or is compressed with something other than gzip.
   */
  reason: "rotated" | "truncated" | "missing" | "unreadable";
}

export type GapReason = Gap["reason"];

const EXPLANATIONS: Record<GapReason, string> = {
  rotated: "the log was rotated before they were read",
  truncated: "the log was truncated",
  missing: "an earlier file of the log cannot be found",
  unreadable: "a rotated file cannot be read",
};

/** Calls the program's `onGap`, or warns if it has none. */
export async function reportGap(reason: GapReason, { path, rotated, onGap }: Settings): Promise<void> {
  if (onGap) {
    await onGap({ reason });
    return;
  }
  const advice = rotated
    ? 'Check that the option "rotated" matches all rotated files, and that they are kept long enough.'
    : "Pass { rotated: true }, or a glob, to read such lines from the rotated files.";
  emitWarning(`${nameInErrors(path)}: lines may have been missed, because ${EXPLANATIONS[reason]}. ${advice}\n`);
}
