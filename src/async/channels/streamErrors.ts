import { codeOf, errorNumber, IOError } from "../../base/errors";

/** Node's codes for a stream that was destroyed before its end, with no error of its own. */
const CLOSED_EARLY: readonly unknown[] = ["ERR_STREAM_PREMATURE_CLOSE", "ERR_STREAM_DESTROYED"];

/** An `IOError` that names a source or a sink, with what it failed with as the `cause`. */
export function failureOfStream(cause: unknown, syscall: "read" | "write", path: string): IOError {
  const code = codeFor(cause, syscall);
  const message = (cause as Partial<Error> | undefined)?.message ?? String(cause);
  return new IOError(code, syscall, { path, reason: `${syscall} failed: ${message} (${code})`, cause });
}

function codeFor(cause: unknown, syscall: "read" | "write"): string {
  const code = codeOf(cause);
  // The layers would take EAGAIN to mean that no data has arrived yet.
  if (code && code !== "EAGAIN" && errorNumber(code)) return code;
  const closedEarly = CLOSED_EARLY.includes((cause as { code?: unknown } | undefined)?.code);
  return closedEarly && syscall === "write" ? "EPIPE" : "EIO";
}
