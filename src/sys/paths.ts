import { isUtf8 } from "node:buffer";
import { IOError } from "../base/errors";
import { bytesOfName, nameOfBytes, usesByteNames } from "./names";
import { isDeno } from "../base/runtime";
import { asBuffer, isBytes } from "../base/strings";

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
  if (name.includes("\0")) throw new IOError("ENOENT", "open", { path: nameInErrors(name).replaceAll("\0", "\\0") });
  if (isDeno && typeof name !== "string" && !isUtf8(name)) {
    const reason = `${nameInErrors(name)}: Deno would change this name, because it is not UTF-8 (EILSEQ)`;
    throw new IOError("EILSEQ", "open", { path: nameInErrors(name), reason });
  }
  return name;
}

/** What errors and warnings call the result of `systemPath`. */
export function nameInErrors(path: string | Buffer): string {
  return typeof path === "string" ? path : nameOfBytes(path);
}

export const NOT_ASCII = /[^\0-\x7f]/;
let alias: { name: string; path: Buffer } | undefined;

/** What a script means by `target`, if that is a string: see `useByteNames`. Anything else is returned as it is. */
export function scriptPath<Target>(target: Target): Target | Buffer {
  if (typeof target !== "string") return target;
  if (target === alias?.name) return alias.path;
  return usesByteNames() && NOT_ASCII.test(target) ? bytesOfName(target) : target;
}

/** While `action` runs, a script reaches `path` by a `name` that the system would not take, or would take for another. */
export function withAlias(name: string, path: Buffer, action: () => void): void {
  const outer = alias;
  alias = { name, path };
  try {
    action();
  } finally {
    alias = outer;
  }
}
