// The system calls on names. Every failure is an IOError.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import type { Descriptor } from "../sys/Descriptor";
import { codeOf, IOError } from "../base/errors";
import { isMainThread, isWindows, systemCall } from "../sys/native";
import { isDeno } from "../base/runtime";
import { callSystem } from "../sys/call";
import { rawBytes, type RawName, rawOfSystem, scriptName, systemName, type SystemPath } from "../sys/paths";

export type Stats = fs.Stats;
/** A file by name, or one that is open. */
export type NameOrOpen = RawName | Descriptor;

const c = {
  chdir: systemCall("int chdir(const void *)"),
  fchdir: systemCall("int fchdir(int)"),
  utimes: systemCall("int utimes(const void *, void *)"),
};

export function onName<Result>(syscall: string, name: RawName, call: (path: SystemPath) => Result): Result {
  return callSystem(syscall, scriptName(name), () => call(systemName(name)));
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

/** The result of `call`, or undefined if the system refuses. It leaves errno alone. */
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

export function isFolder(name: RawName): boolean {
  return ifPossible(() => stat(name).isDirectory()) ?? false;
}

/** Some file systems number every file 0. */
export function isSameFile(one: Stats, other: Stats): boolean {
  return one.ino !== 0 && one.ino === other.ino && one.dev === other.dev && one.birthtimeMs === other.birthtimeMs;
}

export function unlink(name: RawName): void {
  // Deno would remove an empty folder.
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
  return rawOfSystem(onName("readlink", name, (path) => fs.readlinkSync(path, { encoding: "buffer" })));
}

/** The absolute name, with no link in it, of a file that exists. */
export function realpath(name: RawName): RawName {
  return rawOfSystem(onName("realpath", name, (path) => fs.realpathSync.native(path, "buffer")));
}

/** On Windows each drive has one. */
export function currentFolder(drive = ""): RawName {
  return realpath(`${drive}.`);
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
  // Node takes a negative number for the present, but not a numeric string.
  onEither(
    "utime",
    file,
    (path) => fs.utimesSync(path, String(atime), String(mtime)),
    (fd) => fs.futimesSync(fd, String(atime), String(mtime)),
  );
}

/** Sets both times to the present, which anyone who may write the file may do, but only by a call that Node lacks. */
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
  // Node remembers the current folder until its own chdir is called.
  onName("chdir", ".", () => process.chdir("."));
}
