// What each system provides, so that a new file gets the access list and the extended attributes of an original.
import type { BigIntStats } from "node:fs";
import type { SystemPath } from "../../sys/paths";
import type { Steps } from "../../sys/steps";

/** The file whose access a new file is to get. */
export interface Original {
  path: SystemPath;
  stats: BigIntStats;
}

export interface NewFile {
  fd: number;
  path: SystemPath;
  /** What errors call it. */
  name: string;
}

/** Says that a new file must not get all of the original's permission bits. */
export interface Limit {
  /** The bits that it may get. */
  permissions: number;
  /** The end of a sentence that starts with "because". */
  cause: string;
}

/** The access list and the attributes of one original. The methods are called in this order. */
export interface Protection {
  /** Whether `copyTo` may change the mode of the new file. */
  readonly mayChangeMode?: boolean;
  /**
   * Creates the new file, on a system where its mode would not keep others out. Returns its descriptor, or `undefined`
   * to have it created in the usual way.
   */
  create?(path: SystemPath, mode: number): Steps<number | undefined>;
  /** Restricts the new file before anything is written to it. */
  prepare?(file: NewFile): Steps;
  /** Gives the list and the attributes to the complete file, which has its final owner and is still private. */
  copyTo(file: NewFile, hasSameGroup: boolean): Steps<Limit | undefined>;
}
