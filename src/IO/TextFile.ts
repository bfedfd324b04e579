import type { Ref } from "../sys/ref";
import type { Stat } from "../sys/stat";
import type { File } from "./File";
import type { Position } from "./Seekable";

/**
 * What {@link openText} returns: an {@link IO.File} in autodie mode under the `:text` layer. It ignores the separators
 * that are set for all handles, and its types leave out the failure values.
 *
 * @group Files
 */
export interface TextFile extends File {
  /** The next `length` characters: fewer only at the end, and `""` after it. @category Reading */
  read(length: number): string;
  /** Reads into `buffer` at `offset`, and returns the count. @category Reading */
  read(buffer: Ref | Uint8Array, length: number, offset?: number): number;
  /** The position, for `setpos`. @category Position */
  getpos(): Position;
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
