/**
 * The synchronous half: text files and whole files for applications, and Perl's handles and built-ins for ported scripts.
 *
 * @module perlio
 * @group Reference
 */

// Registers :via, which must not wait for the PerlIO namespace to be loaded.
import "./via";

/**
 * Perl's handle classes.
 *
 * @hideGroups
 * @group Files
 */
export * as IO from "./IO";
export type { TextFile } from "./IO/TextFile";
export type { OpenTextOptions, TextOptions } from "./open/textOptions";
export type { TextFormat } from "./open/textFormat";
export type { ByteRange } from "./handle/range";
export type { EditOptions, WriteOptions } from "./whole/options";
export type { OpenTarget } from "./IO/File";
export type { LinesOptions } from "./handle/iterators";
export type { Command } from "./open/commands";
export type { CommandOptions } from "./IO/commandOptions";
export type { Position } from "./IO/Seekable";
export type { Selectable } from "./IO/Select";
export type { InetOptions, UnixOptions } from "./open/sockets/options";
export type { InetAddress, SocketAddress, UnixAddress } from "./sys/sockets/addresses";
export type { Stat } from "./sys/stat";
export type { Separator } from "./PerlIO/records";
export type { Path } from "./sys/paths";
export type { Ref } from "./base/ref";

export * from "./script";
export * from "./late";

export { sprintf } from "./format/sprintf";
export { defineFormat, type FormatLine, swrite } from "./format/report";
export type { Printable } from "./format/value";

export { errno, type Errno } from "./base/errno";
export { IOError } from "./base/errors";
export { onWarn, type WarnHandler } from "./base/warnings";

export * from "./sys/constants";
