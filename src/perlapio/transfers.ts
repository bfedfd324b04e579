// The perlapio functions that move data. As everywhere, a handle that moves text counts characters and not bytes.
import { formatList } from "../format/sprintf";
import type { Printable } from "../format/value";
import { checkInteger, checkLength, checkString, wrongType } from "../base/arguments";
import type { Ref } from "../base/ref";
import { countCodePoints, isWide } from "../base/strings";
import { portion } from "../handle/blocks";
import type { Handle } from "../IO/Handle";
import { printPlain } from "../handle/printing";
import { STDOUT } from "../script";
import { checked, checkedGlob, EOF } from "./checked";

/** Reads up to `count` bytes into `buffer`. Returns how many, 0 at the end, or -1 on failure. Perl: `PerlIO_read`. */
export function read(handle: Handle, buffer: Uint8Array | Ref, count: number): number {
  if (typeof buffer !== "object") throw wrongType("buffer", "a Ref or a Uint8Array", buffer);
  return checked(handle).read(buffer, count) ?? EOF;
}

/** The next byte, or -1 at the end and on failure. Perl: `PerlIO_getc`. */
export function getc(handle: Handle): number {
  return checked(handle).getc()?.codePointAt(0) ?? EOF;
}

/** Makes `byte` the next to be read. Returns it, or -1 on failure and for -1. Perl: `PerlIO_ungetc`. */
export function ungetc(handle: Handle, byte: number): number {
  return byte === EOF ? EOF : checked(handle).ungetc(byte);
}

/** Writes the first `count` bytes of `buffer`. Returns how many, or -1 on failure. Perl: `PerlIO_write`. */
export function write(handle: Handle, buffer: string | Uint8Array | Ref, count = Infinity): number {
  const glob = checkedGlob(handle);
  const data = portion(buffer, Math.min(checkLength("count", count), Number.MAX_SAFE_INTEGER), 0);
  if (!printPlain(glob, data)) return EOF;
  if (typeof data !== "string") return data.length;
  return glob.stream?.writer.movesBytes && isWide(data) ? Buffer.byteLength(data) : countCodePoints(data);
}

/** Writes `text` and adds nothing. Returns its length, or -1 on failure. Perl: `PerlIO_puts`. */
export function puts(handle: Handle, text: string): number {
  return write(handle, checkString("text", text));
}

/** Writes one byte, the low 8 bits of `byte`. Returns that, or -1 on failure. Perl: `PerlIO_putc`. */
export function putc(handle: Handle, byte: number): number {
  checkInteger("byte", byte);
  const code = checkedGlob(handle).stream?.writer.movesBytes === false ? byte : byte & 0xff;
  return write(handle, String.fromCodePoint(code)) === EOF ? EOF : code;
}

/** Writes what {@link sprintf} gives. Returns its length, or -1 on failure. Perl: `PerlIO_printf`. */
export function printf(handle: Handle, format: string, ...values: Printable[]): number {
  return vprintf(handle, format, values);
}

/** {@link printf} with the values in an array. Perl: `PerlIO_vprintf`. */
export function vprintf(handle: Handle, format: string, values: readonly Printable[]): number {
  if (!Array.isArray(values)) throw wrongType("values", "an array", values);
  return write(handle, formatList(checkString("format", format), values));
}

/** {@link printf} to standard output. Perl: `PerlIO_stdoutf`. */
export function stdoutf(format: string, ...values: Printable[]): number {
  return vprintf(STDOUT, format, values);
}
