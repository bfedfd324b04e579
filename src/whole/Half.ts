// The operations in this room are steps (see sys/steps.ts), written once. These interfaces are all that differs between
// the synchronous half, whose methods block, and the asynchronous one, whose methods return promises.
import type { IOError } from "../base/errors";
import type { TextOptions } from "../open/textOptions";
import type { Change } from "../PerlIO/Stack";
import type { Stream } from "../PerlIO/Stream";
import type { LineEnd } from "../detect/lines";
import type { Descriptor } from "../sys/Descriptor";
import type { Path, SystemPath } from "../sys/paths";
import type { Awaitable } from "../sys/steps";

export interface Half<Handle = unknown> {
  readonly signal?: AbortSignal | undefined;
  /** Opens a file that exists. For a FIFO, that waits for a reader. */
  open(path: SystemPath, flags: number): Awaitable<Descriptor>;
  /** Makes a handle that writes to `descriptor` and owns it. It moves bytes unless `text` is given. */
  attach(descriptor: Descriptor, text?: Change): Awaitable<Output<Handle>>;
  /** The line end for `newline: "auto"`. */
  oldLineEnd(path: Path, options: TextOptions): Awaitable<LineEnd>;
  /** Calls the program's function `write`. */
  callWrite<Result>(write: (out: Handle) => Awaitable<Result>, out: Handle): Awaitable<Result>;
  /** Lets the event loop run, if it is due to. */
  giveWay(): Awaitable<void>;
}

export interface Output<Handle> {
  handle: Handle;
  stream: Stream;
  writeBytes(bytes: Buffer): Awaitable<unknown>;
  lastFailure(): IOError | undefined;
  /** Closes the handle if it is open, and passes each failure to `fail`. It does not throw. */
  close(fail: (error: unknown) => void): Awaitable<void>;
}

/** The function that `editText` is given. */
export type Edit = (text: string) => unknown;

/** One call of `editText`, as far as it waits. */
export interface Editor {
  /** Takes an exclusive `flock`. The asynchronous half returns `false` if that would have to wait. */
  lock(file: Descriptor): boolean;
  /** Waits for another edit in this thread to give up a lock. Fails with EDEADLK if it never could. */
  waitForEdit(other: Editor, released: Promise<void>, name: string, signal?: AbortSignal): Awaitable<void>;
  /** Calls the program's function `edit`. */
  callEdit(edit: Edit, text: string): Awaitable<unknown>;
}
