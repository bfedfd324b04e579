import type { SeekLineOptions } from "../handle/backward";
import { textFormat } from "../handle/textHandles";
import type { TextFormat } from "../open/textFormat";
import type { Ref } from "../base/ref";
import type { Stat } from "../sys/stat";
import type { File } from "./File";
import { globOf } from "./Handle";
import type { Position } from "./Seekable";

/**
 * What {@link openText} returns: an {@link IO.File} in autodie mode under the `:text` layer. It ignores the separators
 * that are set for all handles, and its types leave out the failure values.
 *
 * @group Files
 */
export interface TextFile extends File {
  /**
   * How the file is saved, in a form that can be passed back as options. `newline` is its first line end. Where a file
   * that is being written shows nothing yet, it is how it will be saved. Nothing is consumed, though a pipe is waited
   * for as far as its first line end.
   *
   * @example
   * ```ts
   * import { openText } from "perlio";
   *
   * {
   *   using out = openText("old.ini", "w", { encoding: "utf-16le", bom: true, newline: "\r\n" });
   *   out.say("port=80");
   * }
   * using old = openText("old.ini");
   * using copy = openText("new.ini", "w", old.textFormat());
   * console.log(old.textFormat()); // { encoding: 'utf-16le', bom: true, newline: '\r\n' }
   * ```
   * @category Reading
   */
  textFormat(): TextFormat;
  /** The next `length` characters: fewer only at the end, and `""` after it. @category Reading */
  read(length: number): string;
  /** Reads into `buffer` at `offset`, and returns the count. @category Reading */
  read(buffer: Ref | Uint8Array, length: number, offset?: number): number;
  /** Fills `buffer`, once `binmode()` has made the handle move bytes. @category Reading */
  read(buffer: Uint8Array): number;
  /** The position, for `setpos`. @category Position */
  getpos(): Position;
  /** Moves to the start of the line that holds the byte at `offset`. Returns the new offset. @category Position */
  seekLine(offset: number, options?: SeekLineOptions): number;
  /** The `lseek` system call. Returns the new offset. @category Position */
  sysseek(offset: number, whence?: number): number;
  /** What `fstat` says of the file. @category System calls */
  stat(): Stat;
  /** The `fcntl` system call. @category System calls */
  fcntl(operation: number, argument?: number | Uint8Array): number;
  /** The `ioctl` system call. @category System calls */
  ioctl(request: number, argument?: number | Uint8Array): number;
  /** Whether calls wait. @category System calls */
  blocking(on?: boolean | number): boolean;
}

const TEXT_FORMAT: PropertyDescriptor = {
  value(this: File) {
    return textFormat(globOf(this));
  },
  writable: true,
  configurable: true,
};

/** Gives a file under `:text` what other files lack, whatever subclass it is of. @internal */
export function asTextFile(file: File): TextFile {
  return Object.defineProperty(file, "textFormat", TEXT_FORMAT) as TextFile;
}
