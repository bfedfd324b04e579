import fs from "node:fs";
import { IOError, toIOError } from "./errors";
import { asBuffer, isBytes } from "./strings";

/**
 * A file's name, as in `node:fs`: a string, a `file:` URL or its bytes.
 *
 * @group Types
 */
export type Path = string | URL | Uint8Array;

export function isPath(value: unknown): value is Path {
  return typeof value === "string" || isBytes(value) || isURL(value);
}

function isURL(value: unknown): value is URL {
  return Object.prototype.toString.call(value) === "[object URL]";
}

/** The form that system calls take. A name with a zero byte names no file. */
export function systemPath(path: Path): string | Buffer {
  let name: string | Buffer;
  if (typeof path === "string") name = path;
  else if (isBytes(path)) name = asBuffer(path);
  else name = (require("node:url") as typeof import("node:url")).fileURLToPath(path);
  if (name.includes("\0")) throw new IOError("ENOENT", "open", { path: name.toString().replaceAll("\0", "\\0") });
  return name;
}

/** A name for the same directory that outlasts a `chdir`. */
export function absolutePath(path: Path): Buffer {
  const name = systemPath(path);
  try {
    return fs.realpathSync.native(name, "buffer");
  } catch (error) {
    throw toIOError(error, "opendir", name.toString());
  }
}

/** The names in a directory, in the system's order after `.` and `..`. */
export function listDirectory(path: Buffer): string[] {
  try {
    const names = [".", ".."];
    const directory = fs.opendirSync(path);
    try {
      for (let entry; (entry = directory.readSync());) names.push(entry.name);
    } finally {
      directory.closeSync();
    }
    return names;
  } catch (error) {
    throw toIOError(error, "opendir", path.toString());
  }
}
