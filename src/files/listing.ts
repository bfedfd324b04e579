// Lists a directory.
import fs from "node:fs";
import { isBun } from "../base/runtime";
import { isWindows } from "../sys/native";
import {
  mayHaveLostBytes,
  type Path,
  type RawName,
  rawName,
  rawOfSystem,
  scriptName,
  type SystemPath,
} from "../sys/paths";
import { ifPossible, lstat, onName, realpath } from "./calls";
import { syntax } from "./syntax";
import { inside } from "./syntax/parts";

export interface Entry {
  name: RawName;
  /** False for a symbolic link to a directory. */
  isFolder: boolean;
}

/** The encoding that gives exact names. Node's types lack "buffer", and with it Bun returns no file types. */
const EXACT_ENCODING = (isBun ? "latin1" : "buffer") as BufferEncoding;

/** The names alone, in any order. `readdirSync` is the fastest call, but it does not keep the system's order. */
export function unorderedNamesIn(folder: RawName): RawName[] {
  const names = onName("opendir", folder, (path) => fs.readdirSync(path));
  return names.some(mayHaveLostBytes) ? list(folder, (name) => name) : names.map(rawOfSystem);
}

/** In the system's order, as in Perl, without `.` and `..`. */
export function entriesIn(folder: RawName): Entry[] {
  return list(folder, (name, dirent) => ({ name, isFolder: isFolder(folder, name, dirent) }));
}

/** The names as `readdir` gives them to a script, with `.` and `..` first. */
export function scriptNamesIn(folder: RawName): string[] {
  return [".", ".."].concat(list(folder, scriptName));
}

/** A name for the same directory that stays valid after a `chdir`. */
export function absolutePath(folder: Path): RawName {
  return realpath(rawName(folder), "opendir");
}

/**
 * On Windows the type in a listing is not reliable for reparse points. From libuv 1.49.1 each of them is a link, even a
 * OneDrive directory. Before that, a junction is a directory. `lstat` is right about both.
 */
function isFolder(folder: RawName, name: RawName, dirent: fs.Dirent): boolean {
  const needsLstat = dirent.isSymbolicLink() || (isWindows && dirent.isDirectory());
  const stats = needsLstat ? ifPossible(() => lstat(inside(syntax, folder, name))) : undefined;
  return (stats ?? dirent).isDirectory();
}

function list<Item>(folder: RawName, itemOf: (name: RawName, dirent: fs.Dirent) => Item): Item[] {
  return onName("opendir", folder, (path) => {
    // Text is three times as fast as Buffers, and is exact unless a name is not UTF-8.
    const asText = readAsText(path);
    if (asText) return asText.map((dirent) => itemOf(rawOfSystem(dirent.name), dirent));
    return read(path, EXACT_ENCODING).map((dirent) => itemOf(isBun ? dirent.name : rawOfSystem(dirent.name), dirent));
  });
}

/** Returns `undefined` if a name may not be UTF-8. */
function readAsText(path: SystemPath): fs.Dirent[] | undefined {
  try {
    const dirents = read(path, "utf8");
    return dirents.some(({ name }) => mayHaveLostBytes(name)) ? undefined : dirents;
  } catch (error) {
    // Where the file system gives no types, Node calls `lstat` on each name, which fails on a damaged one.
    if ((error as NodeJS.ErrnoException).syscall === "lstat") return undefined;
    throw error;
  }
}

function read(path: SystemPath, encoding: BufferEncoding): fs.Dirent[] {
  const dirents: fs.Dirent[] = [];
  const directory = fs.opendirSync(path, { encoding, bufferSize: 128 });
  try {
    for (let dirent = directory.readSync(); dirent; dirent = directory.readSync()) dirents.push(dirent);
  } finally {
    directory.closeSync();
  }
  return dirents;
}
