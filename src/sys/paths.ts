// File names. A name has three forms, and every conversion between them is in this file:
//
//   Path        what a program passes: a string, a URL or bytes
//   RawName     a string with one character for each byte, so that any name can be split, joined and compared
//   SystemPath  what node:fs takes
//
// The strings that a script passes and receives are text, as in Node. After `useByteNames` they are bytes, as in Perl.
import { isUtf8 } from "node:buffer";
import { wrongType } from "../base/arguments";
import { IOError } from "../base/errors";
import { hasPlugAndPlay, isDeno } from "../base/runtime";
import { asBuffer, byteString, isBytes, isWide } from "../base/strings";

/**
 * A file's name, as in `node:fs`: a string, a `file:` URL or its bytes.
 *
 * @group Types
 */
export type Path = string | URL | Uint8Array;
export type RawName = string;
export type SystemPath = string | Buffer;

export const NOT_ASCII = /[^\0-\x7f]/;

let namesAreBytes = false;
let alias: { name: string; path: Buffer } | undefined;

export function setByteNames(): void {
  namesAreBytes = true;
}

export function usesByteNames(): boolean {
  return namesAreBytes;
}

/** While `action` runs, the script's string `name` means `path`. `find` uses it for a path that is too long to open. */
export function withAlias(name: string, path: Buffer, action: () => void): void {
  const outer = alias;
  alias = { name, path };
  try {
    action();
  } finally {
    alias = outer;
  }
}

export function isPath(value: unknown): value is Path {
  return typeof value === "string" || isBytes(value) || Object.prototype.toString.call(value) === "[object URL]";
}

// From a program.

/** The bytes of a script's string: a file name, or a word of a command. */
export function bytesOfName(name: string): Buffer {
  return Buffer.from(name, namesAreBytes && !isWide(name) ? "latin1" : "utf8");
}

/** Applies `useByteNames` and the alias to a script's string. Any other value is returned as it is. */
export function scriptPath<Target>(target: Target): Target | Buffer {
  if (typeof target !== "string") return target;
  if (target === alias?.name) return alias.path;
  return namesAreBytes && NOT_ASCII.test(target) ? bytesOfName(target) : target;
}

/** Converts a path for node:fs. A string is taken as text. A name with a zero byte throws ENOENT, as in Perl. */
export function systemPath(path: Path): SystemPath {
  let name: SystemPath;
  if (typeof path === "string") name = path;
  else if (isBytes(path)) name = asBuffer(path);
  else name = (require("node:url") as typeof import("node:url")).fileURLToPath(path);
  if (name.includes("\0")) throw new IOError("ENOENT", "open", { path: nameInErrors(name) });
  if (typeof name !== "string" && !isUtf8(name)) checkByteNamesWork(name);
  return name;
}

/** Converts a script's argument, which errors call `argument`. */
export function rawName(path: unknown, argument = "path"): RawName {
  return literalName(scriptPath(path), argument);
}

/** Like `rawName`, but ignores the alias. Use it for a name that is stored or shown. */
export function literalName(path: unknown, argument = "path"): RawName {
  if (!isPath(path)) throw wrongType(argument, "a string, a URL or a Uint8Array", path);
  const name = systemPath(path);
  return namesAreBytes && typeof path === "string" && !isWide(path) ? path : rawOfSystem(name);
}

// From the system.

/** Converts a name from Node, such as the result of `readlink` or a value in `process.env`. */
export function rawOfSystem(path: SystemPath): RawName {
  if (typeof path !== "string") return byteString(path);
  return NOT_ASCII.test(path) ? byteString(Buffer.from(path)) : path;
}

/** Whether Node may have replaced bytes with U+FFFD when it decoded `name` as UTF-8. */
export function mayHaveLostBytes(name: SystemPath): boolean {
  return typeof name === "string" && name.includes("\ufffd");
}

// To the system.

export function rawBytes(name: RawName): Buffer {
  return Buffer.from(name, "latin1");
}

/** The result is a Buffer only if the name is not UTF-8. */
export function systemName(name: RawName): SystemPath {
  if (!NOT_ASCII.test(name)) return name;
  const bytes = rawBytes(name);
  if (isUtf8(bytes)) return bytes.toString();
  checkByteNamesWork(bytes);
  return bytes;
}

/** Throws EILSEQ where node:fs cannot take `name`, which is not UTF-8. */
function checkByteNamesWork(name: Buffer): void {
  if (!isDeno && !hasPlugAndPlay) return;
  const obstacle = isDeno ? "Deno would change" : "Yarn's Plug'n'Play refuses";
  const reason = `${obstacle} this name, because it is not UTF-8 (EILSEQ)`;
  throw new IOError("EILSEQ", "open", { path: nameInErrors(name), reason });
}

// To a program.

/** The string that a script receives for a name. */
export function scriptName(name: RawName): string {
  return namesAreBytes || !NOT_ASCII.test(name) ? name : rawBytes(name).toString();
}

/** Like `scriptName`, for a name in a Buffer. */
export function nameOfBytes(bytes: Buffer): string {
  return namesAreBytes ? byteString(bytes) : bytes.toString();
}

/** The name that errors and warnings show. */
export function nameInErrors(path: SystemPath): string {
  return typeof path === "string" ? path : nameOfBytes(path);
}
