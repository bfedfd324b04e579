import type { Stream } from "../PerlIO/Stream";
import { IOError } from "../base/errors";

/** Calls that change nothing in the file, so that their failure loses no output. */
const HARMLESS = ["binmode", "fcntl", "flock", "fstat", "ioctl", "lseek", "open", "sysread", "textFormat"];

/** Records every failure that may have lost output of `stream`, even one that was caught. `check` throws the first. */
export function watchOutput(stream: Stream): { fail: (error: unknown) => void; check: () => void } {
  const failures: unknown[] = [];
  const fail = (error: unknown): void => {
    failures[0] ??= error;
  };
  stream.onFailure = (error) => (error instanceof IOError && HARMLESS.includes(error.syscall)) || fail(error);
  return {
    fail,
    check() {
      if (failures.length > 0) throw failures[0];
    },
  };
}
