// Copies and compares files in pieces, and moves them between file systems.
import { O_CREAT, O_RDONLY, O_TRUNC, O_WRONLY } from "../sys/constants";
import { Descriptor } from "../sys/Descriptor";
import { codeOf, IOError } from "../base/errors";
import { lazily } from "../base/lazily";
import { run } from "../sys/steps";
import * as system from "./calls";
import { systemName, type RawName, scriptName } from "../sys/paths";
import { syntax } from "./syntax";
import { cutAtName } from "./syntax/parts";
import { beside, createUniqueSync } from "./temporary";
import { PIECE_SIZE } from "./transfers";

const duplicating = lazily(() => require("./replace/duplicate") as typeof import("./replace/duplicate"));

/** Returns the next piece, which is valid until the next call. At the end the piece is empty. */
export type Source = () => Buffer;
export type Sink = (piece: Buffer) => void;

const SMALLEST_PIECE_SIZE = 2048;
const SET_IDS = 0o6000;

export function withFile<Result>(
  name: RawName,
  flags: number,
  permissions: number,
  use: (file: Descriptor) => Result,
): Result {
  const file = Descriptor.open(systemName(name), flags, permissions);
  try {
    return use(file);
  } finally {
    file.release();
  }
}

/**
 * Opens a file to read. A directory is refused here: its first read would fail only after the destination is emptied.
 */
export function withSource<Result>(name: RawName, use: (source: Source, stats: system.Stats) => Result): Result {
  return withFile(name, O_RDONLY, 0, (file) => {
    const stats = file.stat();
    if (stats.isDirectory()) throw new IOError("EISDIR", "read", { path: file.name });
    const buffer = Buffer.allocUnsafe(pieceSizeFor(stats));
    return use(() => buffer.subarray(0, file.read(buffer, 0, buffer.length)), stats);
  });
}

/** A small file gets a small buffer, which is quicker to allocate. A size of 0 may mean unknown, as in /proc. */
function pieceSizeFor({ size }: system.Stats): number {
  return size === 0 ? PIECE_SIZE : Math.min(Math.max(size, SMALLEST_PIECE_SIZE), PIECE_SIZE);
}

export function pour(source: Source, sink: Sink): void {
  for (let piece = source(); piece.length > 0; piece = source()) sink(piece);
}

function pourInto(source: Source, file: Descriptor): void {
  pour(source, (piece) => {
    for (let written = 0; written < piece.length;) written += file.write(piece, written, piece.length - written);
  });
}

/** Writes `source` to the file `name`. A new file gets the permissions of `model`, less the umask. */
export function writeFrom(name: RawName, source: Source, model?: system.Stats): void {
  const keepsSetIds = model && model.mode & SET_IDS && !system.ifPossible(() => system.stat(name));
  withFile(name, O_WRONLY | O_CREAT | O_TRUNC, model ? model.mode & 0o1777 : 0o666, (file) => {
    pourInto(source, file);
    if (keepsSetIds) system.chmod(file, file.stat().mode | setIdsFor(file, model));
  });
}

/** The set-ID bits that `copy` may keep. With another owner or group, they would grant the copier's rights. */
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

/** Renames, or copies between file systems. `to` appears only when it is complete, and then `from` is removed. */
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
  if (stats.isSymbolicLink()) duplicateLink(from, to);
  else run(duplicating().duplicate(systemName(from), systemName(to)));
  system.ifPossible(() => withFile(cutAtName(syntax, to)[0] || ".", O_RDONLY, 0, (folder) => folder.sync()));
  try {
    system.unlink(from);
  } catch (error) {
    if (!old) system.ifPossible(() => system.unlink(to));
    throw error;
  }
}

function duplicateLink(from: RawName, to: RawName): void {
  const link = createUniqueSync(beside(to), (name) => system.symlink(system.readlink(from), name));
  try {
    system.rename(link, to);
  } catch (error) {
    system.ifPossible(() => system.unlink(link));
    throw error;
  }
}
