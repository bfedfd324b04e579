// Loads the two addons, each when first needed, and calls C.
import type * as Koffi from "koffi" with { "resolution-mode": "import" };
import { ownFile } from "../base/callSite";
import { errorCode, IOError } from "../base/errors";
import { lazily } from "../base/lazily";
import { hasLoadedBuiltIn } from "../base/runtime";

interface FsExt {
  seekSync(fd: number, offset: number, whence: number): number;
  flockSync(fd: number, operation: number): void;
}

type CFunction = ((...args: unknown[]) => unknown) & { async(...args: unknown[]): void };

export const isWindows = process.platform === "win32";
export const isMacOS = process.platform === "darwin";

/** On Linux the process's own symbols serve glibc and musl alike. */
export const C_LIBRARY = isMacOS ? "/usr/lib/libSystem.B.dylib" : null;
/** Under POSIX it is also the size of a `long`. */
export const POINTER_SIZE = process.arch === "arm" || process.arch === "ia32" ? 4 : 8;

export const isMainThread = lazily((): boolean => {
  // Loading node:worker_threads takes milliseconds. A worker always starts with this module of Node's loaded.
  if (hasLoadedBuiltIn("internal/worker/io") === false) return true;
  return (require("node:worker_threads") as typeof import("node:worker_threads")).isMainThread;
});

/** Loads an addon in a way that bundlers do not see, since none of them can bundle one. */
function loadAddon(name: string): unknown {
  const { createRequire } = require("node:module") as typeof import("node:module");
  return createRequire(ownFile())(name);
}

let fsExtModule: FsExt | false | undefined;

/** fs-ext, where it was built. Loading it in a second thread crashes the process, so workers go without. */
export function fsExt(): FsExt | false {
  try {
    fsExtModule ??= isMainThread() && (loadAddon("fs-ext") as FsExt);
  } catch {
    fsExtModule = false;
  }
  return fsExtModule;
}

let koffiModule: typeof Koffi | undefined;

/** Loads koffi, or throws ENOSYS with advice. `syscall` names what it is needed for. */
export function koffi(syscall = "a system call"): typeof Koffi {
  try {
    koffiModule ??= loadAddon("koffi") as typeof Koffi;
    return koffiModule;
  } catch (cause) {
    const advice = "install it (npm install koffi) beside the program or its bundle, and let Node load addons";
    const reason = `${syscall} needs the package koffi, which could not be loaded: ${advice} (ENOSYS)`;
    throw new IOError("ENOSYS", syscall, { reason, cause });
  }
}

export const hasKoffi = lazily((): boolean => {
  try {
    return Boolean(koffi());
  } catch {
    return false;
  }
});

const libraries = new Map<string | null, Koffi.LibraryHandle>();

/** A function of a library (`null`: of the process itself), found at its first call. Fails with ENOSYS if missing. */
export function foreign<Result>(library: string | null, prototype: string): (...args: unknown[]) => Result {
  const bound = lazily(() => bind(library, prototype));
  return (...args) => bound()(...args) as Result;
}

/** The same, called in the thread pool. `finish` converts the result. Only while it runs is errno that of the call. */
export function foreignInPool<Result, Finished = Result>(
  library: string | null,
  prototype: string,
  finish = (result: Result): Finished => result as unknown as Finished,
): (...args: unknown[]) => Promise<Finished> {
  const bound = lazily(() => bind(library, prototype));
  return (...args) =>
    new Promise((resolve, reject) => {
      const done = (error: Error | null, result: Result): void => (error ? reject(error) : resolve(finish(result)));
      bound().async(...args, done);
    });
}

function bind(name: string | null, prototype: string): CFunction {
  const addon = koffi(nameIn(prototype));
  try {
    if (!libraries.has(name)) libraries.set(name, addon.load(name));
    return libraries.get(name)!.func(prototype);
  } catch (cause) {
    throw new IOError("ENOSYS", nameIn(prototype), { cause });
  }
}

/** The name of the function that `prototype` declares. */
export function nameIn(prototype: string): string {
  return /(\w+)\(/.exec(prototype)![1];
}

/** Stands for a call that this system lacks. */
export function missing(syscall: string): () => never {
  return () => {
    throw new IOError("ENOSYS", syscall);
  };
}

/** A function of the C library. On Windows, Node's descriptors belong to a private copy of it, so there is none. */
export function libc<Result = number>(prototype: string): (...args: unknown[]) => Result {
  if (isWindows) return missing(nameIn(prototype));
  return foreign(C_LIBRARY, prototype);
}

/** The name of C's errno after the last call. */
export function lastErrorCode(): string {
  return errorCode(koffi().errno());
}

/** A system call that returns -1 and sets errno: that becomes an IOError, except that EINTR starts it again. */
export function systemCall(prototype: string): (...args: unknown[]) => number {
  const call = libc<number | bigint>(prototype);
  return (...args) => {
    for (;;) {
      const result = Number(call(...args));
      if (result !== -1) return result;
      const code = lastErrorCode();
      if (code !== "EINTR") throw new IOError(code, nameIn(prototype));
    }
  };
}
