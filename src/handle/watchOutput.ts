import type { Stream } from "../PerlIO/Stream";
import { IOError } from "../base/errors";

/** Calls that change nothing in the file, so that the program may get over their failure. */
const HARMLESS = ["binmode", "fcntl", "flock", "fstat", "ioctl", "lseek", "open", "sysread", "textFormat"];

/** Hears of every failure that may have cost `stream` some output, even one that was caught. `check` throws the first. */
export function watchOutput(stream: Stream): { fail: (error: unknown) => void; check: () => void } {
  const failures: unknown[] = [];
  const fail = (error: unknown): void => void (failures[0] ??= error);
  stream.onFailure = (error) => (error instanceof IOError && HARMLESS.includes(error.syscall)) || fail(error);
  return {
    fail,
    check() {
      if (failures.length > 0) throw failures[0];
    },
  };
}
