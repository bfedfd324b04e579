import { checkInteger, wrongType } from "../base/arguments";
import { failWith } from "../base/errno";
import { IOError } from "../base/errors";
import { lazily } from "../base/lazily";
import type { Anchor } from "../files/Anchor";
import { isPath, type Path, type RawName } from "../sys/paths";
import { runHandlersIfSafe } from "../sys/interruptions";

const listing = lazily(() => require("../files/listing") as typeof import("../files/listing"));
const anchors = lazily(() => require("../files/Anchor") as typeof import("../files/Anchor"));

/** An open directory, with its names and the index of the next one. */
interface Listing {
  anchor: Anchor;
  names: string[];
  next: number;
}

/**
 * The absolute name of an open directory, or EBADF thrown.
 *
 * @internal
 */
export let pathOf: (directory: Dir, syscall: string) => RawName;

/**
 * The names in a directory, `.` and `..` among them, as they were at the open or the last rewind. Perl: `IO::Dir`.
 * Names can be opened as they are: they are text, or bytes after {@link useByteNames}. A failure is reported as on a
 * {@link Handle}: by the return value after `IO.Dir.new(…)`, and by throwing after `new IO.Dir(…)`.
 *
 * @example
 * ```ts
 * import { IO } from "perlio";
 *
 * using here = new IO.Dir(".");
 * console.log([...here].filter((name) => name.endsWith(".txt")).sort());
 * ```
 */
export class Dir {
  #autodie = true;
  #listing: Listing | undefined;

  static {
    pathOf = (directory, syscall) => directory.#open(syscall).anchor.path();
  }

  /** Opens `path`, if it is given, in autodie mode. A failure throws an {@link IOError}. */
  constructor(path?: Path) {
    if (path !== undefined) this.open(path);
  }

  /** Returns a directory handle that is not open and not in autodie mode. */
  static new<T extends Dir>(this: new () => T): T;
  /**
   * Opens `path`, and returns a directory handle that is not in autodie mode. If the open fails it returns `undefined`
   * and sets {@link errno}. Perl: `opendir`.
   */
  static new<T extends Dir>(this: new () => T, path: Path): T | undefined;
  static new<T extends Dir>(this: new () => T, path?: Path): T | undefined {
    const directory = new this();
    directory.#autodie = false;
    return arguments.length === 0 || directory.open(path!) ? directory : undefined;
  }

  /** Opens `path` in the place of what was open. Returns `true`, or `false` on failure. */
  open(path: Path): boolean {
    if (!isPath(path)) throw wrongType("path", "a string, a URL or a Uint8Array", path);
    this.#release();
    return this.#attempt(false, () => {
      const absolute = listing().absolutePath(path);
      const names = listing().scriptNamesIn(absolute);
      this.#listing = { anchor: new (anchors().Anchor)(absolute), names, next: 0 };
      return true;
    });
  }

  /** Returns the next name, or `undefined` at the end or on failure. Perl: `readdir`. */
  read(): string | undefined {
    return this.#attempt(undefined, () => this.#nextName());
  }

  /** Iterates over the remaining names. A failure always throws an {@link IOError}. */
  *[Symbol.iterator](): IterableIterator<string> {
    for (let name = this.#nextName(); name !== undefined; name = this.#nextName()) yield name;
  }

  /** Returns the position, for {@link seek}, or `undefined` on failure. Perl: `telldir`. */
  tell(): number | undefined {
    return this.#attempt(undefined, () => this.#open("telldir").next);
  }

  /** Goes to a position from {@link tell}. Returns `true`, or `false` on failure. Perl: `seekdir`. */
  seek(position: number): boolean {
    checkInteger("position", position, 0);
    return this.#attempt(false, () => {
      this.#open("seekdir").next = position;
      return true;
    });
  }

  /** Starts again, with the names that are there now. Returns `true`, or `false` on failure. Perl: `rewinddir`. */
  rewind(): boolean {
    return this.#attempt(false, () => {
      const { anchor } = this.#open("rewinddir");
      this.#listing = { anchor, names: listing().scriptNamesIn(anchor.path()), next: 0 };
      return true;
    });
  }

  /** Returns `true`, or `false` on failure, which means that it was not open. Perl: `closedir`. */
  close(): boolean {
    return this.#attempt(false, () => {
      this.#open("closedir");
      this.#release();
      return true;
    });
  }

  /** Closes it if it is open. */
  [Symbol.dispose](): void {
    if (this.#listing) this.close();
  }

  /** Turns on autodie mode, in which every failure throws an {@link IOError}. Returns the handle. */
  autodie(): this {
    this.#autodie = true;
    return this;
  }

  #release(): void {
    this.#listing?.anchor.release();
    this.#listing = undefined;
  }

  #nextName(): string | undefined {
    const open = this.#open("readdir");
    return open.next < open.names.length ? open.names[open.next++] : undefined;
  }

  #open(syscall: string): Listing {
    if (!this.#listing) throw new IOError("EBADF", syscall, { reason: "the directory handle is not open (EBADF)" });
    return this.#listing;
  }

  #attempt<Result, Failed>(failed: Failed, action: () => Result): Result | Failed {
    runHandlersIfSafe();
    try {
      return action();
    } catch (error) {
      return failWith(error, failed, this.#autodie);
    }
  }
}
