// The exports that a short script may not need. The build makes each load its file when it is first used, so only
// functions, namespaces and types may stand here.

export { openText } from "./text/openText";
export { editText } from "./text/editText";
export { readText } from "./text/readText";
export { replaceFile } from "./text/replaceFile";
export { writeText } from "./text/writeText";
export { exec, qx, spawn, system, waitpid } from "./script/commands";
export { alarm, kill, sleep } from "./script/signals";
export { fileTest } from "./script/files/fileTest";
export { chmod, chown, lstat, stat, utime } from "./script/files/attributes";
export { chdir, link, mkdir, readlink, rename, rmdir, symlink, unlink } from "./script/files/operations";
export { glob } from "./script/files/glob";
export { useByteNames } from "./script/files/useByteNames";
export { pack } from "./format/pack/pack";
export { unpack } from "./format/pack/unpack";
export { quotemeta } from "./patterns/quotemeta";
export { re } from "./patterns/re";
export { split } from "./patterns/split";
export { useOpen } from "./script/useOpen";

/**
 * Text to bytes and back, in any of Perl's encodings.
 *
 * @group Encodings
 */
export * as Encode from "./Encode/Encode";
/**
 * Perl's `utf8::` functions.
 *
 * @group Encodings
 */
export * as utf8 from "./Encode/utf8";
/**
 * Perl's `bytes::` functions, which see a string as the bytes that Perl would hold.
 *
 * @group Encodings
 */
export * as bytes from "./Encode/bytes";

/**
 * Layers, and Perl's C interface to handles.
 *
 * @group Layers
 */
export * as PerlIO from "./perlapio";
