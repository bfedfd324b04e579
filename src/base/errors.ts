import { getSystemErrorMap } from "node:util";
import { lazily } from "./lazily";
import { isDeno } from "./runtime";

type ErrorNumbers = Readonly<Record<string, number | undefined>>;

// The C library's messages, which Perl's `$!` shows. Listed are the commonest errors, and those that libuv words
// differently or lacks.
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
/** Error numbers from this one up are libuv's own, not the system's. */
const FIRST_OF_LIBUV = 3000;

const TOO_MANY_FILES =
  "handles need close() or `using`, since JavaScript does not close them at the end of a scope as Perl does";

const NOT_A_NAME =
  "the name looks like a file's contents: to read bytes from memory, pass new Blob([bytes]) to perlio/promises, " +
  'or open { value: bytes.toString("latin1") }';

/** PATH_MAX on Linux. */
const LONGEST_PATH = 4096;
const LONGEST_NAME_IN_MESSAGES = 300;

const linuxErrors = lazily(() => require("./linuxErrors") as typeof import("./linuxErrors"));

const errorNumbers = lazily((): ErrorNumbers => (require("node:os") as typeof import("node:os")).constants.errno);

/** libuv's error numbers by name. */
const libuvNumbers = lazily(() => new Map([...getSystemErrorMap()].map(([number, [name]]) => [name, number])));

/** The errors of Linux by number. It is empty on other systems, and on MIPS, whose numbers differ. */
function errorTable(): typeof import("./linuxErrors").LINUX_ERRORS {
  if (process.platform !== "linux" || process.arch.startsWith("mips")) return [];
  try {
    return linuxErrors().LINUX_ERRORS;
  } catch {
    // The error that is being described, such as EMFILE, may also keep the table from loading.
    return [];
  }
}

/** The positive number of an error name, or 0 if this platform has no such error. */
export function errorNumber(code: string): number {
  const number =
    errorNumbers()[code] ?? NAMELESS.exec(code)?.[1] ?? errorTable().findIndex((error) => error?.[0] === code);
  return Math.max(0, Number(number));
}

/** The `errno` of Node's errors. On Windows libuv has numbers of its own. */
function numberInNode(code: string): number {
  const own = process.platform === "win32" && libuvNumbers().get(code);
  if (own) return own;
  return -errorNumber(code) || numberInNode("EIO");
}

/** Where a number has two names, as EAGAIN and EWOULDBLOCK, this has the first. */
const codesByNumber = lazily(() => {
  const entries = Object.entries(errorNumbers()).reverse();
  return new Map(entries.map(([code, number]) => [number, code]));
});

/** The name of a positive error number. */
export function errorCode(number: number): string {
  return codesByNumber().get(number) ?? errorTable()[number]?.[0] ?? `E${number}`;
}

const described = new Map<string, string>();

/** What `strerror` says. */
export function errorMessage(code: string): string {
  let message = MESSAGES[code] ?? described.get(code);
  if (message === undefined) {
    const text =
      errorTable()[errorNumber(code)]?.[1] ??
      [...getSystemErrorMap().values()].find(([name]) => name === code)?.[1] ??
      code.replace(NAMELESS, "Unknown error $1");
    message = text[0].toUpperCase() + text.slice(1);
    described.set(code, message);
  }
  return message;
}

/** A name for a message. A long one keeps only its start and its end. */
export function shortName(name: string): string {
  const short = name.length > LONGEST_NAME_IN_MESSAGES ? `${name.slice(0, 100)}…${name.slice(-100)}` : name;
  return short.replaceAll("\0", "\\0");
}

/** Whether a name was probably data, as when a program passes an upload's Buffer as a path. */
function looksLikeContents(code: string, name: string): boolean {
  if (code !== "ENOENT" && code !== "ENAMETOOLONG") return false;
  return name.length > LONGEST_PATH || /[\0\n]./s.test(name);
}

/**
 * What an {@link IOError} knows beyond its code and system call.
 *
 * @inline
 */
interface Details {
  path?: string | undefined;
  /** Replaces the system call and the system's message. */
  reason?: string | undefined;
  line?: number | undefined;
  offset?: number | undefined;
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
  /** The file's name, if it has one. It is cut short only if a file's contents were passed as its name. */
  readonly path: string | undefined;
  /** For a decoding failure, the line that holds the bad bytes, from 1. */
  declare readonly line?: number;
  /** For a decoding failure, the offset of the bad bytes, from 0. */
  declare readonly offset?: number;
  /** For a command that failed, its exit code. It is `undefined` if a signal ended the command. */
  declare readonly exitCode?: number | undefined;
  /** For a command that a signal ended, the signal's name, such as `"SIGKILL"`. */
  declare readonly signal?: string | undefined;
  /** For a command that failed and had the option `stderr: "capture"`, the last 64 KB of its standard error. */
  declare readonly stderr?: string;

  /** Makes the error for `code`, such as `"EIO"`: what a custom layer throws to fail a call. */
  constructor(code: string, syscall: string, { path, reason, line, offset, cause }: Details = {}) {
    const isContents = path !== undefined && looksLikeContents(code, path);
    const advice = code === "EMFILE" ? `; ${TOO_MANY_FILES}` : isContents ? `; ${NOT_A_NAME}` : "";
    const what = reason ?? `${syscall} failed: ${errorMessage(code)} (${code})${advice}`;
    super(path === undefined ? what : `${shortName(path)}: ${what}`, cause === undefined ? undefined : { cause });
    this.code = code;
    this.errno = numberInNode(code);
    this.syscall = syscall;
    this.path = isContents ? shortName(path) : path;
    if (offset !== undefined) Object.assign(this, { line, offset });
  }
}
IOError.prototype.name = "IOError";

/** An error whose reason `errno` cannot express. Where it is not thrown, its message is given as a warning. */
export class Refusal extends IOError {}

/** The EAGAIN of a blocking socket whose `SO_RCVTIMEO` or `SO_SNDTIMEO` has passed. The call fails, and can be made again. */
export class Overdue extends IOError {}

/** The system error name that Node or an addon put on `error`, if any. */
export function codeOf(error: unknown): string | undefined {
  const { code, errno, syscall } = (error ?? {}) as { code?: unknown; errno?: unknown; syscall?: unknown };
  if (typeof code === "string" && /^E[A-Z0-9]+$/.test(code)) return code === "EWOULDBLOCK" ? "EAGAIN" : code;
  // Where libuv or an addon has no name for it, the number is still right.
  const number = typeof errno === "number" && typeof syscall === "string" ? Math.abs(errno) : 0;
  if (number > 0 && number < FIRST_OF_LIBUV) return errorCode(number);
  // Deno gives the number only in the message.
  const said = isDeno && error instanceof Error ? /\(os error (\d+)\)/.exec(error.message) : null;
  if (said) return errorCode(Number(said[1]));
  return number > 0 || code === "UNKNOWN" ? "UNKNOWN" : undefined;
}

/** Turns a system error into an IOError about `path`. Anything else is returned as it is. */
export function toIOError(error: unknown, syscall: string, path?: string): unknown {
  const code = codeOf(error);
  return code === undefined || error instanceof IOError ? error : new IOError(code, syscall, { path });
}
