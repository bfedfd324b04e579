import { codeOf } from "../../base/errors";
import { LOCK_EX, LOCK_NB } from "../../sys/constants";
import type { Descriptor } from "../../sys/Descriptor";

/** Takes an exclusive `flock`, or returns `false` if that would have to wait. */
export function tryToLock(file: Descriptor): boolean {
  try {
    file.flock(LOCK_EX | LOCK_NB);
    return true;
  } catch (error) {
    if (codeOf(error) !== "EAGAIN") throw error;
    return false;
  }
}
