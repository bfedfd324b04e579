// The perlapio functions that exchange files with C. A `FILE *` is a bigint, as koffi gives and takes pointers.
import { wrongType } from "../base/arguments";
import { lazily } from "../base/lazily";
import { File } from "../IO/File";
import { globOf, type Handle } from "../IO/Handle";
import { checkedGlob } from "./checked";

const lending = lazily(() => require("./lending") as typeof import("./lending"));

/**
 * Makes a `:stdio` handle that owns `file`, and closes it with `fclose`. By default the mode is the one that `file` was
 * opened with. Returns `undefined` on failure, and `file` is then still the caller's. Perl: `PerlIO_importFILE`.
 */
export function importFILE(file: bigint | null, mode?: string | null): File | undefined {
  if (file !== null) checkPointer(file);
  const handle = File.new();
  try {
    globOf(handle).attach(lending().streamOverFile(file, mode ?? undefined));
    return handle;
  } catch (error) {
    return globOf(handle).fail(error, undefined);
  }
}

/**
 * A new `FILE *` on the handle's file, below all its layers. Until {@link releaseFILE} neither has a buffer, so calls on
 * the two can be mixed, and closing the handle closes both. Returns `undefined` on failure, as for a file in memory.
 * Perl: `PerlIO_exportFILE`.
 */
export function exportFILE(handle: Handle, mode?: string | null): bigint | undefined {
  return checkedGlob(handle).attempt("fdopen", undefined, (stream) => lending().lendNew(stream, mode ?? undefined));
}

/**
 * The `FILE *` of a `:stdio` handle, or the last one exported, or else a new one from {@link exportFILE}. Returns
 * `undefined` on failure. Perl: `PerlIO_findFILE`.
 */
export function findFILE(handle: Handle): bigint | undefined {
  return checkedGlob(handle).attempt("fdopen", undefined, (stream) => lending().lend(stream));
}

/**
 * Ends the loan of `file`, and gives the handle its buffer back. An exported `FILE *` is then the caller's to `fclose`,
 * which leaves the handle open. That of a `:stdio` handle stays the handle's. Perl: `PerlIO_releaseFILE`.
 */
export function releaseFILE(handle: Handle, file: bigint): void {
  checkPointer(file);
  checkedGlob(handle).succeeds("fflush", (stream) => lending().endLoan(stream, file));
}

function checkPointer(file: unknown): void {
  if (typeof file !== "bigint") throw wrongType("file", "a FILE * from koffi, which is a bigint", file);
}
