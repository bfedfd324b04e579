// The perlapio functions that open and close handles, and change their layers.
import { checkInteger, checkString } from "../base/arguments";
import { type Path, scriptPath } from "../sys/paths";
import { File } from "../IO/File";
import type { Handle } from "../IO/Handle";
import { parseMode } from "../open/modes";
import { layersLike } from "../open/layers";
import { openInto } from "../handle/openInto";
import { STDERR, STDIN, STDOUT } from "../script";
import { checked, checkedGlob, status } from "./checked";

/** {@link STDIN}. Perl: `PerlIO_stdin`. */
export function stdin(): File {
  return STDIN;
}

/** {@link STDOUT}. Perl: `PerlIO_stdout`. */
export function stdout(): File {
  return STDOUT;
}

/** {@link STDERR}. Perl: `PerlIO_stderr`. */
export function stderr(): File {
  return STDERR;
}

/**
 * Opens a file with a mode of `fopen`. Returns `undefined` on failure. Perl: `PerlIO_open`.
 *
 * @example
 * ```ts
 * import { PerlIO, die, errno } from "perlio";
 *
 * const out = PerlIO.open("count.txt", "w") ?? die(`count.txt: ${errno}\n`);
 * PerlIO.printf(out, "%d\n", 42);
 * if (PerlIO.close(out) !== 0) die(`count.txt: ${errno}\n`);
 * ```
 */
export function open(path: Path, mode: string): File | undefined {
  return File.new(path, mode);
}

/** Makes a handle that owns the descriptor `fd`. Returns `undefined` on failure. Perl: `PerlIO_fdopen`. */
export function fdopen(fd: number, mode: string): File | undefined {
  return File.new_from_fd(checkInteger("fd", fd), mode);
}

/** Opens another file in `handle`, with the same layers. Returns `handle`, or `undefined`. Perl: `PerlIO_reopen`. */
export function reopen<T extends Handle>(path: Path, mode: string, handle: T): T | undefined {
  const glob = checkedGlob(handle);
  const parsed = parseMode(mode);
  try {
    const inherited = glob.stream?.stack.device.descriptor && layersLike(glob.stream, parsed.access);
    return openInto(glob, { target: parsed.kind === "file" ? scriptPath(path) : path, mode: parsed, inherited })
      ? handle
      : undefined;
  } catch (error) {
    return glob.fail(error, undefined);
  }
}

/** A new file without a name, open for update. Returns `undefined` on failure. Perl: `PerlIO_tmpfile`. */
export function tmpfile(): File | undefined {
  return File.new_tmpfile();
}

/** Flushes and closes. Returns 0, or -1 on failure. Perl: `PerlIO_close`. */
export function close(handle: Handle): number {
  return status(checked(handle).close());
}

/** The descriptor, or -1 if there is none. Perl: `PerlIO_fileno`. */
export function fileno(handle: Handle): number {
  return checkedGlob(handle).attempt("fileno", -1, () => handle.fileno() ?? -1);
}

/** Pushes `layers`. They take the handle's own mode. Returns 0, or -1 on failure. Perl: `PerlIO_apply_layers`. */
export function apply_layers(handle: Handle, _mode: string | undefined | null, layers: string): number {
  return status(checked(handle).binmode(checkString("layers", layers)));
}

/**
 * Pushes `layers`, or with none makes the handle move plain bytes. The direction (such as `"<"`) and the `O_BINARY` or
 * `O_TEXT` are not used. Returns 1, or 0 on failure. Perl: `PerlIO_binmode`.
 */
export function binmode(handle: Handle, _direction?: string | number, _flags?: number, layers?: string | null): number {
  return Number(checked(handle).binmode(layers ?? undefined));
}
