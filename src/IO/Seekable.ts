import type { BackwardOptions, SeekLineOptions } from "../handle/backward";
import { checkInteger, wrongType } from "../base/arguments";
import { SEEK_SET } from "../sys/constants";
import { IOError } from "../base/errors";
import { lazily } from "../base/lazily";
import { globOf, Handle } from "./Handle";

const backward = lazily(() => require("../handle/backward") as typeof import("../handle/backward"));
const positional = lazily(() => require("../handle/positional") as typeof import("../handle/positional"));

declare const opaque: unique symbol;

/**
 * A place in a file, from {@link IO.Seekable.getpos | getpos}.
 *
 * @group Types
 */
export interface Position {
  /** @hidden */
  readonly [opaque]: true;
}

class Offset {
  constructor(readonly offset: number) {}
}

/**
 * A handle that has a position. Perl: `IO::Seekable`. Offsets count the bytes of the file, whatever the layers.
 *
 * @example
 * ```ts
 * import { IO } from "perlio";
 *
 * using file = new IO.File({ value: "one\r\ntwo\r\n" }, "<:crlf");
 * file.getline();
 * const second = file.tell(); // 5
 * file.getlines();
 * file.seek(second);
 * console.log(file.getline()); // two
 * ```
 */
export class Seekable extends Handle {
  /**
   * Flushes and moves to `offset`, counted from the start ({@link SEEK_SET}), the position ({@link SEEK_CUR}) or the end
   * ({@link SEEK_END}). It drops what `ungetc` put back and clears the end-of-file flag, so after `seek(0, SEEK_CUR)` a
   * read sees what has been appended. Returns `true`, or `false` on failure, as on a pipe. Perl: `seek`.
   *
   * @category Position
   */
  seek(offset: number, whence: number = SEEK_SET): boolean {
    checkInteger("offset", offset);
    checkInteger("whence", whence);
    return globOf(this).succeeds("lseek", (stream) => stream.seek(offset, whence));
  }

  /**
   * Returns the exact byte offset of the next character, or -1 on failure. On a pipe it is the count of bytes so far.
   * Perl: `tell`.
   *
   * @category Position
   */
  tell(): number {
    const glob = globOf(this);
    try {
      return glob.open("tell").tell();
    } catch (error) {
      return glob.fail(error, -1);
    }
  }

  /**
   * Moves to the start of the line that holds the byte at `offset`, or to the end of the file if `offset` is past it.
   * Any offset will do, even one inside a character or a CRLF. Returns the new offset, or `undefined` on failure. It
   * fails with `ESPIPE` on a pipe, under `:gzip` or `:via`, and in an encoding with shift states.
   *
   * @example
   * ```ts
   * import { IO } from "perlio";
   *
   * using file = IO.File.fromString("Zürich\nKöln\nGenève\n");
   * console.log(file.seekLine(10)); // 8
   * console.log(file.getline()); // Köln
   * ```
   * @category Position
   */
  seekLine(offset: number, options: SeekLineOptions = {}): number | undefined {
    return backward().lineSeeker(globOf(this), offset, options)();
  }

  /**
   * Returns an iterator over the lines that {@link lines} would give, last first. After each line the handle stands at
   * the start of that line, so {@link tell} gives its offset. A failure always throws an {@link IOError}, which is
   * `ESPIPE` in the same cases as for {@link seekLine}.
   *
   * @example
   * ```ts
   * import { IO } from "perlio";
   *
   * using file = IO.File.fromString("one\ntwo\nthree\n");
   * for (const line of file.linesBackward()) console.log(file.tell(), line);
   * // 8 three
   * // 4 two
   * // 0 one
   * ```
   * @category Reading
   */
  linesBackward(options: BackwardOptions = {}): IterableIterator<string> {
    return new (backward().BackwardIterator)(globOf(this), options);
  }

  /**
   * Fills `buffer` from the offset `position`, without moving the handle. Returns the count, which is less only at the
   * end, or `undefined` on failure. It fails with `EINVAL` under a layer that changes the bytes.
   *
   * @example
   * ```ts
   * import { IO } from "perlio";
   *
   * using file = new IO.File("slots.bin", "w+b");
   * file.writeAt(Buffer.from("seven"), 7 * 16);
   * const slot = Buffer.alloc(16);
   * console.log(file.readAt(slot, 7 * 16), file.tell()); // 5 0
   * ```
   * @category Position
   */
  readAt(buffer: Uint8Array, position: number): number | undefined {
    positional().checkPlace("buffer", buffer, position);
    return globOf(this).attempt("read", undefined, (stream) => positional().readAt(stream, buffer, position));
  }

  /**
   * Writes all of `bytes` at the offset `position`, without moving the handle. Returns `true`, or `false` on failure.
   * It fails with `EINVAL` under a layer that changes the bytes, and on a handle that appends.
   *
   * @category Position
   */
  writeAt(bytes: Uint8Array, position: number): boolean {
    positional().checkPlace("bytes", bytes, position);
    return globOf(this).succeeds("write", (stream) => positional().writeAt(stream, bytes, position));
  }

  /**
   * The `lseek` system call, to go with `sysread` and `syswrite`: it bypasses the buffer. Returns the new offset, so 0 is
   * a success, or `undefined` on failure.
   *
   * @category Position
   */
  sysseek(offset: number, whence: number = SEEK_SET): number | undefined {
    checkInteger("offset", offset);
    checkInteger("whence", whence);
    return globOf(this).attempt("lseek", undefined, (stream) => {
      const descriptor = stream.descriptorFor("lseek");
      descriptor.shared = true;
      stream.stack.device.clearEnd();
      return descriptor.seek(offset, whence);
    });
  }

  /**
   * Returns the position, for {@link setpos}, or `undefined` on failure.
   *
   * @category Position
   */
  getpos(): Position | undefined {
    return globOf(this).attempt("tell", undefined, (stream) => new Offset(stream.tell()) as unknown as Position);
  }

  /**
   * Goes back to a position from {@link getpos}. Returns `true`, or `false` on failure.
   *
   * @category Position
   */
  setpos(position: Position | undefined): boolean {
    return globOf(this).succeeds("lseek", (stream) => {
      if (position == null) throw new IOError("EINVAL", "lseek", { path: stream.context.path });
      if (!(position instanceof Offset)) throw wrongType("position", "the result of getpos()", position);
      stream.seek(position.offset, SEEK_SET);
    });
  }
}
