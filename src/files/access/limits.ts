// The permission bits that are safe for a new file which cannot get all of the original's protection.
import { emitWarning } from "../../base/warnings";
import type { Limit } from "./Protection";

export const OTHER_GROUP = "its group could not be kept";
export const LIST_NOT_COPIED = "its access control list could not be copied";

/** For an original with a list that may keep anyone out. */
export function ownerOnly(mode: number, cause: string): Limit {
  return { permissions: mode & 0o700, cause };
}

/** For a file whose group bits may apply to other users than before. Group and others get what both had. */
export function leastOfGroupAndOthers(mode: number, cause: string): Limit {
  const common = (mode >> 3) & mode & 0o7;
  return { permissions: (mode & 0o700) | (common << 3) | common, cause };
}

/** For a system on which no mode can take back what the new file has inherited. */
export function warnOfInheritedList(name: string): void {
  emitWarning(`${name}: it may have the permissions of its directory, because ${LIST_NOT_COPIED}.\n`);
}
