/**
 * The file object for servers, and for any program whose event loop must go on turning.
 *
 * @module perlio/promises
 * @group Reference
 */
export { open, openText } from "./open";
export type { AsyncFile } from "./AsyncFile";
export { editText, readText, replaceFile, writeText } from "./whole";
export { follow } from "./follow/follow";
export type { Checkpoint } from "./follow/checkpoints";
export type { FollowOptions } from "./follow/settings";
export type { EditOptions, WriteOptions } from "../whole/options";
export type { OpenOptions } from "./options";
export type { CommandOptions } from "./commands";
export type { Abortable } from "./signals";
export type { OpenTextOptions, TextOptions } from "../open/textOptions";
export type { TextFormat } from "../open/textFormat";
export type { LinesOptions } from "../handle/iterators";
export type { ByteRange } from "../handle/range";

export { IOError } from "../base/errors";
export { LOCK_EX, LOCK_NB, LOCK_SH, LOCK_UN, SEEK_CUR, SEEK_END, SEEK_SET } from "../sys/constants";
