import { getSystemErrorMap } from "node:util";
import { lazily } from "./lazily";
import { isDeno } from "./runtime";

type ErrorNumbers = Readonly<Record<string, number | undefined>>;

// The C library's wording, which Perl's `$!` shows, where libuv has another or none, and for the commonest errors.
const MESSAGES: Readonly<Record<string, string | undefined>> = {
  E2BIG: "Argument list too long",
  EACCES: "Permission denied",
  EAGAIN: "Resource temporarily unavailable",
  EBADF: "Bad file descriptor",
  EBUSY: "Device or resource busy",
  ECHILD: "No child processes",
  EDEADLK: "Resource deadlock avoided",
  EDQUOT: "Disk quota exceeded",
  EEXIST: "File exists",
  EFAULT: "Bad address",
  EILSEQ: "Invalid or incomplete multibyte or wide character",
  EIO: "Input/output error",
  EISDIR: "Is a directory",
  ELOOP: "Too many levels of symbolic links",
  EMFILE: "Too many open files",
  ENAMETOOLONG: "File name too long",
  ENFILE: "Too many open files in system",
  ENOENT: "No such file or directory",
  ENOEXEC: "Exec format error",
  ENOLCK: "No locks available",
  ENOMEM: "Cannot allocate memory",
  ENOTSUP: "Operation not supported",
  EOVERFLOW: "Value too large for defined data type",
  ERANGE: "Numerical result out of range",
  ESPIPE: "Illegal seek",
  ESTALE: "Stale file handle",
  ETXTBSY: "Text file busy",
  EXDEV: "Invalid cross-device link",
};

/** The code of a number that has no name. */
const NAMELESS = /^E([1-9]\d{0,3})$/;
/** From here on, the numbers are libuv's own. */
const FIRST_OF_LIBUV = 3000;

const TOO_MANY_FILES =
  "handles need close() or `using`, since JavaScript does not close them at the end of a scope as Perl does";

const linuxErrors = lazily(() => require("./linuxErrors") as typeof import("./linuxErrors"));

function errorNumbers(): ErrorNumbers {
  return (require("node:os") as typeof import("node:os")).constants.errno;
}

/** Every error by its number, where this system's are known. MIPS has numbers of its own. */
function listed(): typeof import("./linuxErrors").LINUX_ERRORS {
  if (process.platform !== "linux" || process.arch.startsWith("mips")) return [];
  try {
    return linuxErrors().LINUX_ERRORS;
  } catch {
    // The very failure that is to be described may keep a file from being loaded.
    return [];
  }
}

/** The positive number of an error name, or 0 if this platform has no such error. */
export function errorNumber(code: string): number {
  const number = errorNumbers()[code] ?? NAMELESS.exec(code)?.[1] ?? listed().findIndex((error) => error?.[0] === code);
  return Math.max(0, Number(number));
}

/** The `errno` of Node's errors. On Windows libuv has numbers of its own. */
function numberInNode(code: string): number {
  const own = process.platform === "win32" && [...getSystemErrorMap()].find(([, [name]]) => name === code);
  if (own) return own[0];
  return -errorNumber(code) || numberInNode("EIO");
}

/** The name of a positive error number. */
export function errorCode(number: number): string {
  const numbers = errorNumbers();
  return Object.keys(numbers).find((code) => numbers[code] === number) ?? listed()[number]?.[0] ?? `E${number}`;
}

const described = new Map<string, string>();

/** What `strerror` says. */
export function errorMessage(code: string): string {
  let message = MESSAGES[code] ?? described.get(code);
  if (message === undefined) {
    const text =
      listed()[errorNumber(code)]?.[1] ??
      [...getSystemErrorMap().values()].find(([name]) => name === code)?.[1] ??
      code.replace(NAMELESS, "Unknown error $1");
    described.set(code, (message = text[0].toUpperCase() + text.slice(1)));
  }
  return message;
}

/**
 * What an {@link IOError} knows beyond its code and system call.
 *
 * @inline
 */
interface Details {
  path?: string;
  /** Said in place of the system call and the system's message. */
  reason?: string;
  line?: number;
  offset?: number;
  cause?: unknown;
}

/**
 * A failed operation on a file. The message names the file and the cause.
 *
 * @example
 * ```ts
 * import { IOError, openText } from "perlio";
 *
 * try {
 *   openText("no-such-file.txt");
 * } catch (error) {
 *   if (!(error instanceof IOError) || error.code !== "ENOENT") throw error;
 * }
 * ```
 * @group Errors and warnings
 */
export class IOError extends Error {
  /** The error's name, such as `"ENOENT"`; `"EILSEQ"` for text that cannot be decoded or encoded. */
  readonly code: string;
  /** The error's number as in Node's errors: negative, and on Windows libuv's own. */
  readonly errno: number;
  /** The call that failed, such as `"open"`. */
  readonly syscall: string;
  /** The file's name, if it has one. */
  readonly path: string | undefined;
  /** For a decoding failure, the line that holds the bad bytes, from 1. */
  declare readonly line?: number;
  /** For a decoding failure, the offset of the bad bytes, from 0. */
  declare readonly offset?: number;

  /** Makes the error for `code`, such as `"EIO"`: what a custom layer throws to fail a call. */
  constructor(code: string, syscall: string, { path, reason, line, offset, cause }: Details = {}) {
    const advice = code === "EMFILE" ? `; ${TOO_MANY_FILES}` : "";
    const what = reason ?? `${syscall} failed: ${errorMessage(code)} (${code})${advice}`;
    super(path === undefined ? what : `${path}: ${what}`, cause === undefined ? undefined : { cause });
    this.code = code;
    this.errno = numberInNode(code);
    this.syscall = syscall;
    this.path = path;
    if (offset !== undefined) Object.assign(this, { line, offset });
  }
}
IOError.prototype.name = "IOError";

/** A request that the library turns down, for a reason that `errno` cannot tell. Unless it is thrown, it is a warning. */
export class Refusal extends IOError {}

/** The system error name that Node or an addon put on `error`, if any. */
export function codeOf(error: unknown): string | undefined {
  const { code, errno, syscall } = (error ?? {}) as { code?: unknown; errno?: unknown; syscall?: unknown };
  if (typeof code === "string" && /^E[A-Z0-9]+$/.test(code)) return code === "EWOULDBLOCK" ? "EAGAIN" : code;
  // Where libuv or an addon has no name for it, the number is still right.
  const number = typeof errno === "number" && typeof syscall === "string" ? Math.abs(errno) : 0;
  if (number > 0 && number < FIRST_OF_LIBUV) return errorCode(number);
  // Deno has it only in the message.
  const said = isDeno && error instanceof Error ? /\(os error (\d+)\)/.exec(error.message) : null;
  if (said) return errorCode(Number(said[1]));
  return number > 0 || code === "UNKNOWN" ? "UNKNOWN" : undefined;
}

/** Turns a system error into an IOError about `path`. Anything else is returned as it is. */
export function toIOError(error: unknown, syscall: string, path?: string): unknown {
  const code = codeOf(error);
  return code === undefined || error instanceof IOError ? error : new IOError(code, syscall, { path });
}
