// Whole files, a piece at a time: copying, comparing, and moving to another file system.
import { O_CREAT, O_EXCL, O_RDONLY, O_TRUNC, O_WRONLY } from "../sys/constants";
import { Descriptor } from "../sys/Descriptor";
import { codeOf, IOError } from "../base/errors";
import * as system from "./calls";
import { rawBytes, type RawName, scriptName } from "../sys/paths";
import { syntax } from "./syntax";
import { cutAtName } from "./syntax/parts";
import { beside, createUniqueSync } from "./temporary";

/** Gives the next piece, which lasts until the next call, and an empty one at the end. */
export type Source = () => Buffer;
export type Sink = (piece: Buffer) => void;

export const PIECE_SIZE = 1 << 17;
const SET_IDS = 0o6000;

export function withFile<Result>(
  name: RawName,
  flags: number,
  permissions: number,
  use: (file: Descriptor) => Result,
): Result {
  const file = Descriptor.open(rawBytes(name), flags, permissions);
  try {
    return use(file);
  } finally {
    file.release();
  }
}

/** A folder opens, and fails only when it is read, by which time a destination would have been emptied. */
export function withSource<Result>(name: RawName, use: (source: Source, stats: system.Stats) => Result): Result {
  return withFile(name, O_RDONLY, 0, (file) => {
    const stats = file.stat();
    if (stats.isDirectory()) throw new IOError("EISDIR", "read", { path: file.name });
    const buffer = Buffer.allocUnsafe(PIECE_SIZE);
    return use(() => buffer.subarray(0, file.read(buffer, 0, buffer.length)), stats);
  });
}

export function pour(source: Source, sink: Sink): void {
  for (let piece; (piece = source()).length > 0;) sink(piece);
}

function pourInto(source: Source, file: Descriptor): void {
  pour(source, (piece) => {
    for (let written = 0; written < piece.length;) written += file.write(piece, written, piece.length - written);
  });
}

/** A new file gets the permissions of `model`, less the umask. */
export function fill(name: RawName, source: Source, model?: system.Stats): void {
  const keepsSetIds = model && model.mode & SET_IDS && !system.ifPossible(() => system.stat(name));
  withFile(name, O_WRONLY | O_CREAT | O_TRUNC, model ? model.mode & 0o1777 : 0o666, (file) => {
    pourInto(source, file);
    if (keepsSetIds) system.chmod(file, file.stat().mode | setIdsFor(file, model));
  });
}

/** A copy must not come to run with the rights of whoever made it. */
function setIdsFor(copy: Descriptor, original: system.Stats): number {
  const { uid, gid } = copy.stat();
  return original.mode & ((uid === original.uid ? 0o4000 : 0) | (gid === original.gid ? 0o2000 : 0));
}

export function areEqual(one: Source, other: Source): boolean {
  for (let left = one(), right = other(); ;) {
    const length = Math.min(left.length, right.length);
    if (length === 0) return left.length === right.length;
    if (left.compare(right, 0, length, 0, length) !== 0) return false;
    left = length < left.length ? left.subarray(length) : one();
    right = length < right.length ? right.subarray(length) : other();
  }
}

/** `rename`, or the nearest thing to it between file systems: `to` is never half there, and `from` goes last. */
export function moveFile(from: RawName, to: RawName): void {
  try {
    return system.rename(from, to);
  } catch (error) {
    if (codeOf(error) !== "EXDEV") throw error;
  }
  const stats = system.lstat(from);
  // Two mounts of one file system count as different ones, and may show the same file.
  const old = system.ifPossible(() => system.lstat(to));
  if (old && system.isSameFile(stats, old)) return;
  if (!stats.isFile() && !stats.isSymbolicLink()) {
    throw new IOError(stats.isDirectory() ? "EISDIR" : "EXDEV", "rename", { path: scriptName(from) });
  }
  let copy: RawName | undefined;
  try {
    const made = createUniqueSync(beside(to), (name) => {
      if (stats.isSymbolicLink()) return system.symlink(system.readlink(from), name);
      withFile(name, O_WRONLY | O_CREAT | O_EXCL, 0o600, (file) => ((copy = name), duplicate(from, file)));
    });
    system.rename((copy = made), to);
  } catch (error) {
    system.ifPossible(() => copy !== undefined && system.unlink(copy));
    throw error;
  }
  system.ifPossible(() => withFile(cutAtName(syntax, to)[0] || ".", O_RDONLY, 0, (folder) => folder.sync()));
  try {
    system.unlink(from);
  } catch (error) {
    if (!old) system.ifPossible(() => system.unlink(to));
    throw error;
  }
}

/** Keeps what a rename would, as far as the user and the file system allow. */
function duplicate(from: RawName, file: Descriptor): void {
  withSource(from, (source, stats) => {
    pourInto(source, file);
    system.ifPossible(() => system.chown(file, -1, stats.gid));
    system.ifPossible(() => system.chown(file, stats.uid, -1));
    system.ifPossible(() => system.chmod(file, (stats.mode & ~SET_IDS) | setIdsFor(file, stats)));
    system.ifPossible(() => system.utime(file, stats.atimeMs / 1000, stats.mtimeMs / 1000));
    file.sync();
  });
}
