// The system calls on names. Every failure is an IOError.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import type { Descriptor } from "../sys/Descriptor";
import { codeOf, IOError } from "../base/errors";
import { isMainThread, isWindows, systemCall } from "../sys/native";
import { isDeno, mayAccess } from "../base/runtime";
import { callSystem, throwUnlessInterrupted } from "../sys/call";
import {
  mayHaveLostBytes,
  rawBytes,
  type RawName,
  rawOfSystem,
  scriptName,
  systemName,
  type SystemPath,
} from "../sys/paths";

export type Stats = fs.Stats;
/** A file's name, or its open descriptor. */
export type NameOrOpen = RawName | Descriptor;

/** The calls that Node lacks. */
const c = {
  chdir: systemCall("int chdir(const void *)"),
  fchdir: systemCall("int fchdir(int)"),
  utimes: systemCall("int utimes(const void *, void *)"),
};

const UNDEFINED_IF_MISSING = { throwIfNoEntry: false } as const;

/** Makes a system call on a name. Like `callSystem`, but the name for the error is made only after a failure. */
export function onName<Result>(syscall: string, name: RawName, call: (path: SystemPath) => Result): Result {
  const path = systemName(name);
  for (;;) {
    try {
      return call(path);
    } catch (error) {
      throwUnlessInterrupted(error, syscall, scriptName(name));
    }
  }
}

/** Makes a call that returns a name. Text is faster than a Buffer, so it asks for bytes only if the text lost some. */
function readName(syscall: string, name: RawName, call: typeof fs.readlinkSync): RawName {
  const result = onName(syscall, name, call);
  if (!mayHaveLostBytes(result)) return rawOfSystem(result);
  return rawOfSystem(onName(syscall, name, (path) => call(path, { encoding: "buffer" })));
}

function onEither(
  syscall: string,
  file: NameOrOpen,
  byName: (path: SystemPath) => void,
  byNumber: (fd: number) => void,
): void {
  if (typeof file === "string") onName(syscall, file, byName);
  else callSystem(syscall, file.name, () => byNumber(file.fd));
}

/** Returns the result of `call`, or `undefined` if it throws an IOError. It does not set errno. */
export function ifPossible<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch (error) {
    if (error instanceof IOError) return undefined;
    throw error;
  }
}

export function stat(file: NameOrOpen): Stats {
  return typeof file === "string" ? onName("stat", file, (path) => fs.statSync(path)) : file.stat();
}

export function lstat(name: RawName): Stats {
  return onName("lstat", name, (path) => fs.lstatSync(path));
}

/** Like `lstat`, but returns `undefined` for ENOENT. That is ten times faster than making and catching an error. */
export function lstatIfExists(name: RawName): Stats | undefined {
  return onName("lstat", name, (path) => fs.lstatSync(path, UNDEFINED_IF_MISSING));
}

/** Like `stat`, but returns `undefined` for a name that does not exist. A dangling link still throws ENOENT. */
export function statIfExists(file: NameOrOpen): Stats | undefined {
  if (typeof file !== "string") return file.stat();
  // Newer Nodes' `statSync` returns `undefined` for ENOTDIR too, which would give errno the wrong value.
  const stats = lstatIfExists(file);
  return stats?.isSymbolicLink() ? stat(file) : stats;
}

export function isFolder(name: RawName): boolean {
  return ifPossible(() => statIfExists(name)?.isDirectory()) ?? false;
}

/** An inode number of 0 proves nothing: some file systems give it to every file. */
export function isSameFile(one: Stats, other: Stats): boolean {
  return one.ino !== 0 && one.ino === other.ino && one.dev === other.dev && one.birthtimeMs === other.birthtimeMs;
}

export function unlink(name: RawName): void {
  // Deno would remove an empty directory.
  if (isDeno && lstat(name).isDirectory()) throw new IOError("EISDIR", "unlink", { path: scriptName(name) });
  onName("unlink", name, (path) => fs.unlinkSync(path));
}

export function mkdir(name: RawName, mode: number): void {
  onName("mkdir", name, (path) => fs.mkdirSync(path, mode & 0o7777));
}

export function rmdir(name: RawName): void {
  onName("rmdir", name, (path) => fs.rmdirSync(path));
}

export function rename(from: RawName, to: RawName): void {
  onName("rename", from, (path) => fs.renameSync(path, systemName(to)));
}

export function link(existing: RawName, name: RawName): void {
  onName("link", name, (path) => fs.linkSync(systemName(existing), path));
}

export function symlink(target: RawName, name: RawName): void {
  onName("symlink", name, (path) => fs.symlinkSync(systemName(target), path));
}

export function readlink(name: RawName): RawName {
  return readName("readlink", name, fs.readlinkSync);
}

/** The absolute name of an existing file, with every symbolic link resolved. Errors name `syscall`. */
export function realpath(name: RawName, syscall = "realpath"): RawName {
  return readName(syscall, name, fs.realpathSync.native);
}

/** The current directory. On Windows each drive has its own. */
export function currentFolder(drive = ""): RawName {
  // `process.cwd()` needs no permission, but it is cached, so it misses a rename or removal of the directory.
  return mayAccess("read", ".") ? realpath(`${drive}.`) : rawOfSystem(process.cwd());
}

export function chmod(file: NameOrOpen, mode: number): void {
  onEither(
    "chmod",
    file,
    (path) => fs.chmodSync(path, mode & 0o7777),
    (fd) => fs.fchmodSync(fd, mode & 0o7777),
  );
}

/** -1 leaves the owner or the group as it is. */
export function chown(file: NameOrOpen, uid: number, gid: number): void {
  onEither(
    "chown",
    file,
    (path) => fs.chownSync(path, uid, gid),
    (fd) => fs.fchownSync(fd, uid, gid),
  );
}

/** The times are in seconds. */
export function utime(file: NameOrOpen, atime: number, mtime: number): void {
  // Node replaces a negative number with the current time, but leaves a numeric string alone.
  onEither(
    "utime",
    file,
    (path) => fs.utimesSync(path, String(atime), String(mtime)),
    (fd) => fs.futimesSync(fd, String(atime), String(mtime)),
  );
}

/**
 * Sets both times to now. A user who may write the file but does not own it needs C's `utimes(path, NULL)` for that.
 */
export function touch(file: NameOrOpen): void {
  const now = Date.now() / 1000;
  try {
    utime(file, now, now);
  } catch (error) {
    if (codeOf(error) !== "EPERM" || typeof file !== "string" || isWindows) throw error;
    c.utimes(rawBytes(`${file}\0`), null);
  }
}

export function chdir(folder: NameOrOpen): void {
  if (!isMainThread()) throw new IOError("ENOTSUP", "chdir", { reason: "a worker cannot change the current folder" });
  if (folder === "") throw new IOError("ENOENT", "chdir", { path: folder });
  if (typeof folder !== "string") c.fchdir(folder.fd);
  else if (!isUtf8(rawBytes(folder))) c.chdir(rawBytes(`${folder}\0`));
  else return onName("chdir", folder, (path) => process.chdir(path.toString()));
  // Node caches `process.cwd()` until its own chdir is called.
  onName("chdir", ".", () => process.chdir("."));
}
