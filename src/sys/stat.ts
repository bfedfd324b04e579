import type { Stats } from "node:fs";
import type { Descriptor } from "./Descriptor";

const S_IFMT = 0o170000;
const S_IFIFO = 0o010000;

/**
 * The thirteen fields of Perl's `stat`, and `mtimeMs`.
 *
 * @group Types
 */
export interface Stat {
  /** The device that holds the file. */
  dev: number;
  /** The inode number. */
  ino: number;
  /** The type and the permissions. */
  mode: number;
  /** The number of hard links. */
  nlink: number;
  /** The owner. */
  uid: number;
  /** The group. */
  gid: number;
  /** The device that a special file stands for. */
  rdev: number;
  /** In bytes, not counting output that has not been flushed. */
  size: number;
  /** The last access, in whole seconds since 1970. */
  atime: number;
  /** The last change to the contents, in whole seconds since 1970. */
  mtime: number;
  /** The same in milliseconds, with a fraction, as in Node's `fs.Stats`. Perl has no such field. */
  mtimeMs: number;
  /** The last change to the inode, in whole seconds since 1970. */
  ctime: number;
  /** The preferred size of a read or write. */
  blksize: number;
  /** The number of 512-byte blocks in use. */
  blocks: number;
}

export function statOf(descriptor: Descriptor): Stat {
  return toStat(descriptor.stat());
}

export function toStat(stats: Stats): Stat {
  const { dev, ino, mode, nlink, uid, gid, rdev, size, atimeMs, mtimeMs, ctimeMs, blksize, blocks } = stats;
  const atime = Math.floor(atimeMs / 1000);
  const mtime = Math.floor(mtimeMs / 1000);
  const ctime = Math.floor(ctimeMs / 1000);
  return { dev, ino, mode, nlink, uid, gid, rdev, size, atime, mtime, mtimeMs, ctime, blksize, blocks };
}

/** A "device" may make a caller wait, as a terminal does. A directory, and devices like /dev/null, are "other". */
export type FileKind = "file" | "pipe" | "socket" | "device" | "other";

export function kindOfFile(stats: Stats): FileKind {
  if (stats.isFile() || stats.isBlockDevice()) return "file";
  if (isPipe(stats)) return "pipe";
  if (stats.isSocket()) return "socket";
  // On Linux, /dev/null, /dev/zero and /dev/random have the major number 1.
  const neverWaits = process.platform === "linux" && stats.rdev >> 8 === 1;
  return stats.isCharacterDevice() && !neverWaits ? "device" : "other";
}

/** Node's own `isFIFO` is never true on Windows. */
export function isPipe({ mode }: Stats): boolean {
  return (mode & S_IFMT) === S_IFIFO;
}
