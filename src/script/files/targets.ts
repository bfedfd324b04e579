// What the file built-ins are given to work on.
import { Dir, pathOf } from "../../IO/Dir";
import { globOf, Handle } from "../../IO/Handle";
import { wrongType } from "../../base/arguments";
import { succeeds } from "../../files/attempt";
import type { NameOrOpen } from "../../files/calls";
import { isPath, rawName } from "../../sys/paths";
import { byteString } from "../../base/strings";

/** A handle that is not open, or is on no descriptor, fails with EBADF. */
export function fileOf(target: unknown, syscall: string): NameOrOpen {
  if (target instanceof Handle) return globOf(target).open(syscall).descriptorFor(syscall);
  return target instanceof Dir ? byteString(pathOf(target, syscall)) : rawName(target);
}

export const isPathOrHandle = (value: unknown): boolean =>
  isPath(value) || value instanceof Handle || value instanceof Dir;

/** Runs `action` on each target, once all are known to be of the right type, and counts the successes. */
export function countSuccesses(
  targets: readonly unknown[],
  isTarget: (value: unknown) => boolean,
  action: (target: unknown) => void,
): number {
  const all = targets.flat(Infinity);
  const wrong = all.findIndex((target) => !isTarget(target));
  if (wrong >= 0) throw wrongType("path", "a string, a URL or a Uint8Array", all[wrong]);
  return all.filter((target) => succeeds(() => action(target))).length;
}
