/// <reference lib="esnext.disposable" preserve="true" />

// Registers :via, which must not wait for the PerlIO namespace to be loaded.
import "./IO/via/registry";

/**
 * Perl's handle classes.
 *
 * @hideGroups
 * @group Files
 */
export * as IO from "./IO/IO";
export { openText, type TextFile, type TextOptions } from "./IO/openText";
export type { OpenTarget } from "./IO/File";
export type { LinesOptions } from "./IO/Handle";
export type { Position } from "./IO/Seekable";
export type { Selectable } from "./IO/Select";
export type { Stat } from "./IO/stat";
export type { Separator } from "./PerlIO/records";
export type { Path } from "./sys/paths";
export type { Ref } from "./sys/ref";

export { STDERR, STDIN, STDOUT } from "./IO/standard";
export { ARGV, type Argv } from "./IO/ARGV";
export { print, printf, say, select } from "./IO/selected";
export { chomp, local, type Settings } from "./IO/settings";
export { useOpen } from "./IO/useOpen";
export { childStatus } from "./IO/childStatus";

export { sprintf } from "./format/sprintf";
export { defineFormat, type FormatLine, swrite } from "./format/report";
export type { Printable } from "./format/value";

export { die, warn } from "./IO/die";
export { errno, type Errno } from "./sys/errno";
export { IOError } from "./sys/errors";
export { onWarn, type WarnHandler } from "./sys/warnings";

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
export * as PerlIO from "./IO/PerlIO";

export * from "./sys/constants";
