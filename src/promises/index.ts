/**
 * The file object for servers, and for any program whose event loop must go on turning.
 *
 * @module perlio/promises
 * @group For applications
 */
export { open, openText } from "./open";
export type { AsyncFile } from "./AsyncFile";
export { editText, readText, replaceFile, writeText } from "./whole";
export { follow } from "./follow";
export type { Checkpoint } from "./checkpoints";
export type { EditOptions, WriteOptions } from "../whole/options";
