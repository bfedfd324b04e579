import { codeOf, errorNumber, IOError } from "../../base/errors";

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
  const closedEarly = (cause as { code?: unknown } | undefined)?.code === "ERR_STREAM_PREMATURE_CLOSE";
  return closedEarly && syscall === "write" ? "EPIPE" : "EIO";
}
