import type { Ref } from "../base/ref";
import type { File } from "../IO/File";

/** What a method of a {@link ViaLayer} says of its work: -1 or `false` is a failure, and anything else a success. */
export type ViaStatus = number | boolean | void;

/**
 * The methods of a custom layer, all optional. Perl: `PerlIO::via`.
 *
 * `fh` is a handle on the layers below, which follows Perl's convention. Data is a string of bytes. A method fails the
 * program's call by its return value or by throwing an {@link IOError}; any other exception reaches the program as it is.
 */
export interface ViaLayer {
  /** Called first, with a mode such as `"r"` or `"w+"`. A failure refuses the layer before any file is made or emptied. */
  PUSHED?(mode: string, fh: File): ViaStatus | object;
  /** Called last, when the layer is popped or the handle is closed. */
  POPPED?(fh: File): unknown;
  /** Whether the layer's bytes are UTF-8, so that the handle moves text. `belowFlag` says whether `fh` does. */
  UTF8?(belowFlag: boolean, fh: File): boolean | number;
  /** Opens `path` in place of the layers below, and says whether it could. `fh` is not open, and may be used for it. */
  OPEN?(path: string, mode: string, fh: File): boolean | number | object;
  /** The same for a descriptor. */
  FDOPEN?(fd: number, fh: File): boolean | number | object;
  /** The same for a path with `O_*` flags. */
  SYSOPEN?(path: string, flags: number, permissions: number, fh: File): boolean | number | object;
  /** Asked by `binmode()` and `:raw`: 0 keeps the layer, and -1 fails. Returning nothing pops it, as does having none. */
  BINMODE?(fh: File): ViaStatus | null;
  /** The name of the class that a duplicate of the handle gets, and that `get_layers` shows. By default, its own. */
  GETARG?(fh: File): string | undefined;
  /** The number for `fileno`, or -1. By default it is that of `fh`. */
  FILENO?(fh: File): number | undefined;
  /** The next piece of input, of any size, or `undefined` at the end. After `""` it is called again. */
  FILL?(fh: File): string | Uint8Array | undefined | null;
  /** Used if there is no `FILL`. Puts about `length` bytes in `buffer`, and returns the count: 0 at the end, or -1. */
  READ?(buffer: Ref, length: number, fh: File): number | undefined;
  /** Takes one printed item. Returns how much of it was taken, or -1; the rest is offered again. Nothing means all. */
  WRITE?(buffer: string, fh: File): ViaStatus;
  /** Prints what the layer holds back. The layers below are flushed afterwards. */
  FLUSH?(fh: File): ViaStatus;
  /** Called when the handle is closed, after `FLUSH` and before `POPPED`. `fh` is still open. */
  CLOSE?(fh: File): ViaStatus;
  /** Moves to `offset` from the start (`whence` 0) or the end (2). Without it the handle cannot seek. */
  SEEK?(offset: number, whence: number, fh: File): ViaStatus;
  /** The offset after all that the layer has given or taken, or -1. Without it `tell` fails. */
  TELL?(fh: File): number;
  /** Takes back input, to give it again next. Returns how many bytes it took from the end of `buffer`. */
  UNREAD?(buffer: string, fh: File): ViaStatus;
  /** Whether the input has ended. It is asked by {@link eof}, and when `FILL` gives `""`. */
  EOF?(fh: File): boolean | number;
  /** Whether `error()` should report a failure. */
  ERROR?(fh: File): boolean | number;
  /** Called by `clearerr()`. */
  CLEARERR?(fh: File): unknown;
  /** Called by {@link setlinebuf}. */
  SETLINEBUF?(fh: File): unknown;
}

/** What {@link defineVia} takes: a class to make with `new`, or, as in Perl, one whose static `PUSHED` makes the layer. */
export type ViaClass =
  | (new () => ViaLayer)
  | {
      /** Returns the layer's object, or -1 to refuse. */
      PUSHED(mode: string, fh: File): ViaLayer | number;
    };
