// The contract of a layer. docs/architecture.md has the steps for adding one.
import type { Descriptor } from "../sys/Descriptor";
import type { Context } from "./Context";
import type { Stack } from "./Stack";

export type Chunk = Buffer | string;

/** What a layer exchanges with the one above: bytes in a Buffer, bytes in a string, or characters. */
export type Unit = "buffer" | "byte string" | "text";

/** The result of one step of reading: `input` has grown, the file has ended, or another step is needed. */
export type FillResult = "filled" | "ended" | "again";

export const NO_BYTES: Buffer = Buffer.alloc(0);

/**
 * One layer of a stream. A new layer implements the abstract members. The others have defaults or are optional.
 *
 * **Reading.** `input` from `cursor` on is ready and not yet consumed. The layer above consumes it by moving `cursor`,
 * and does so only when its own reader is done with it. So whatever the program has not read is still held below.
 *
 * **Writing.** `write` takes a whole chunk. Chunks collect in the device, and only the device's `flush` makes a system
 * call, so no other layer has to deal with a partial write.
 *
 * **Failures** are thrown as an `IOError`. After a failed read, the unconsumed input must still be there. A failed
 * `write`, `flush` or `finish` counts as lost output, and makes `close` fail.
 *
 * **Waiting.** The same code runs under the asynchronous driver, where a call to the layer below throws `NotYet` instead
 * of waiting. The driver then makes the program's whole call again. That gives three rules:
 *
 * 1. A method marked *repeatable* may be left by `NotYet` at any call below. Make those calls before you change your
 *    state, or keep your progress in fields, so that the next call neither repeats nor loses work.
 * 2. A method marked *never waits* must not call a repeatable one.
 * 3. A `catch` throws the error on if `meansLater(error)`. It may hold a real failure of the file back, to deliver the
 *    input before it: the device throws that failure again until the program has been told.
 *
 * **Time.** `fill` lets the event loop run between two steps, so one step must be short whatever the input holds. A loop
 * over `reread` is outside `fill`, and takes its chunks through `context.paced`.
 */
export abstract class Layer<T extends Chunk = Chunk> {
  /** The name in a layer string. The adapters that the stack puts between layers have none. */
  name: string | undefined = undefined;
  /** The text in parentheses after the name. */
  argument: string | undefined = undefined;
  /** Perl's UTF8 flag: a handle whose top layer has it moves characters. */
  utf8 = false;
  /** Pushes the same layer on a duplicate of the handle. Needed only if the name and argument cannot describe it. */
  repeat: ((stack: Stack) => void) | undefined = undefined;

  abstract readonly unit: Unit;
  abstract input: T;
  abstract cursor: number;

  constructor(readonly context: Context) {}

  // Reading

  /**
   * Adds to `input`, and returns false at the end of the file. `want` is a hint of how many units are needed. Repeatable.
   * Do not override it: this is the loop that paces every layer.
   */
  fill(want: number): boolean {
    for (;;) {
      const result = this.fillStep(want);
      if (result !== "again") return result === "filled";
      this.context.pace();
    }
  }

  /**
   * Does a bounded amount of work towards more input. It may replace `input` and `cursor`, but keeps the unconsumed part.
   * Return `"again"` instead of looping, and only after progress. Call `below.fill` only when no output can be made
   * without it, or a pipe would hang. Repeatable.
   */
  protected abstract fillStep(want: number): FillResult;

  /** Whether `fill` might have to wait for another process. Never waits. */
  abstract mayWait(): boolean;

  /** Puts `chunk` before the unconsumed input. Never waits. */
  abstract unread(chunk: T): void;

  /** Forgets that the end was reached, so that `fill` looks again. Never waits. */
  clearEnd(): void {}

  /**
   * This layer's bytes from the offset `from` on, without moving, or `undefined` if they cannot be read twice. The call
   * never waits, but the iteration may throw `NotYet`: then ask again from the offset that you had reached.
   */
  reread(_from: number): Iterable<Buffer> | undefined {
    return undefined;
  }

  // Position

  /** The file offset of `input[index]`, or while writing that of the next write. Repeatable. */
  abstract tell(index: number): number;

  /** Moves, and drops the input. A failed seek drops nothing. The output has been flushed. Repeatable. */
  abstract seek(offset: number, whence: number): void;

  /** Returns the unconsumed input to the file, so that the next read or write is at `tell(cursor)`. Repeatable. */
  abstract giveBack(): void;

  /** How far `chunk` would move the file offset. `tell` needs it for text that was put back. Never waits. */
  sizeOf(chunk: T): number {
    return chunk.length;
  }

  // Writing

  /**
   * Takes all of `chunk`, which the layer then owns. Repeatable: it may throw `NotYet` only before it has changed its
   * state or written anything below.
   */
  abstract write(chunk: T): void;

  /**
   * Throws if `write` would refuse some of `text`, so that the `print` at fault is the one that fails. Returns true if,
   * until the next read or seek, it would accept any well-formed text, and so need not be asked. Repeatable.
   */
  vet?(text: string): boolean;

  /** Writes below what this layer holds back. The stream calls it on each layer, from the top. Never waits. */
  flush(): void {}

  /** Ends the output properly, for example with a trailer. It may be called twice, or before more output. Never waits. */
  finish(): void {}

  /** Frees what this layer holds. It is called once, when the layer is popped or the stream closed. Never waits. */
  close(): void {}

  // Shortcuts, which only make things faster

  /** Whether the data passes unchanged between the device and this layer's top, so that large blocks can skip it. */
  showsDevice(): boolean {
    return false;
  }

  /** Consumes and returns all the rest, if it is short and needs no translation. Otherwise consumes nothing. Repeatable. */
  takeShortRest?(): T | undefined;
}

/** The lowest layer, which holds the file. Its `flush` is the one that writes, and is repeatable. */
export abstract class Device<T extends Chunk = Chunk> extends Layer<T> {
  /** A file in memory has none. */
  abstract readonly descriptor: Descriptor | undefined;
  /** How many bytes `write` has taken that have not reached the file. */
  backlog = 0;

  /** Called each time that the stream switches to writing. */
  beginWriting(): void {}

  /** Called when `error` reaches the program. If a read failed with it, the next read tries the file again. */
  failureReported(_error: unknown): void {}

  /** Present if the contents can change at any moment. Says whether they have since the last `fill`. */
  changed?(): boolean;

  /** The size of the file, if it has one. Repeatable. */
  size?(): number | undefined;

  /** Reads once, straight into `room`, when all input has been consumed. Returns the count, 0 at the end. Repeatable. */
  readPast?(room: Buffer, offset: number, length: number): number;

  /** `write` and `flush` in one, for bytes that stay the caller's. It takes all of them, even if it throws. */
  writePast?(bytes: Buffer): void;

  override showsDevice(): boolean {
    return true;
  }
}

/** A layer over another. */
export abstract class Filter<Below extends Chunk = Chunk, T extends Chunk = Chunk> extends Layer<T> {
  constructor(public below: Layer<Below>) {
    super(below.context);
  }

  /** Whether `:raw` leaves this layer in place. */
  survivesRaw(): boolean {
    return false;
  }

  /** Returns the unconsumed input to the layer below, as far as it can, before this layer is removed. Never waits. */
  abstract release(): void;

  override clearEnd(): void {
    this.below.clearEnd();
  }

  /** What `reread` gives below, from `offset` on. */
  protected rereadBelow(offset: number): Iterable<Buffer> | undefined {
    return this.below.reread(offset);
  }
}

/** What only `:via` has, since it stands for an object of the program's. It is handed each printed item at once. */
export interface CustomLayer {
  /** The number that `fileno` gives, if it is not the device's. */
  fileno(): number | undefined;
  /** Whether the object knows of a failure that it has not thrown. */
  failed(): boolean;
}

export function isCustom(layer: Layer): layer is Layer & CustomLayer {
  return layer.name === "via";
}
