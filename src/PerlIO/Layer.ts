import type { Descriptor } from "../sys/Descriptor";
import type { Context } from "./Context";
import type { Stack } from "./Stack";

export type Chunk = Buffer | string;

/** What a layer exchanges with the one above: bytes in a Buffer, bytes in a string, or characters. */
export type Unit = "buffer" | "byte string" | "text";

export const NO_BYTES: Buffer = Buffer.alloc(0);

/**
 * One layer of a stream.
 *
 * Reading: `input` from `cursor` on is what has been made ready and not yet consumed. The layer above consumes by
 * moving `cursor`, and does so only when it is done with that input, so whatever the program has not read is still
 * here. `fill` may replace `input` and `cursor`, and keeps what lay between `cursor` and the end.
 *
 * Writing: `write` takes a whole chunk, which the layer then owns. Chunks collect in the device, and only the device's
 * `flush` meets a failing disk, so no layer has to cope with a partial write.
 */
export abstract class Layer<T extends Chunk = Chunk> {
  /** As in a layer string. The adapters that the stack puts between layers have none. */
  name: string | undefined = undefined;
  argument: string | undefined = undefined;
  /** Perl's UTF8 flag: a handle whose top layer has it moves characters. */
  utf8 = false;

  /** Pushes the like of this layer on a duplicate, where the name and argument do not say everything. */
  repeat: ((stack: Stack) => void) | undefined = undefined;

  abstract readonly unit: Unit;
  abstract input: T;
  abstract cursor: number;

  constructor(readonly context: Context) {}

  /** Makes more input ready, with as few reads below as that takes. `want` is a hint. Returns false at the end. */
  abstract fill(want: number): boolean;

  /** Consumes and returns all the rest, if that is short and needs next to no work. Otherwise nothing is consumed. */
  takeShortRest?(): T | undefined;

  /** Whether `fill` might have to wait for another process. */
  abstract mayWait(): boolean;

  /** The file offset of `input[index]`, or while writing that of the next write. */
  abstract tell(index: number): number;

  /** How far `chunk` would move the file offset. */
  abstract sizeOf(chunk: T): number;

  /** Puts `chunk` before the unconsumed input. */
  abstract unread(chunk: T): void;

  /** Returns the unconsumed input to the file itself, so that the next read or write happens at `tell(cursor)`. */
  abstract giveBack(): void;

  /** Moves, and drops the input. A failed seek drops nothing. Output has been flushed. */
  abstract seek(offset: number, whence: number): void;

  /** Forgets that the end was reached, so that `fill` looks again. */
  abstract clearEnd(): void;

  abstract write(chunk: T): void;

  /** Passes on what this layer holds back of the output. The stack calls each layer in turn, from the top. */
  flush(): void {}

  /** Ends the output properly, as with a trailer. More may be written afterwards. */
  finish(): void {}

  /** Frees what this layer holds, once, when it is popped or the stream is closed. */
  close(): void {}

  /** Throws if `write` would refuse some of this text, so that the `print` at fault is the one that fails. */
  vet?(text: string): void;

  /** Set by `vet` if, until the next read or seek, it would pass all text that is well formed. */
  declare takesAnyText?: boolean;

  /** Whether, as the top layer, it is handed each printed item and each `ungetc` at once. */
  declare readonly eager?: boolean;

  /** The number that `fileno` gives, if not the device's. */
  fileno?(): number | undefined;

  /** Whether the layer itself knows of a failure. */
  failed?(): boolean;

  /** Whether its input and output are the device's own, with nothing done to them on the way. */
  showsDevice(): boolean {
    return false;
  }

  /** All this layer's bytes from the offset `from` on, without moving. Undefined where they cannot be had again. */
  reread(_from: number): Iterable<Buffer> | undefined {
    return undefined;
  }
}

/** The lowest layer, which holds the file. */
export abstract class Device<T extends Chunk = Chunk> extends Layer<T> {
  /** None for a file in memory. */
  abstract readonly descriptor: Descriptor | undefined;
  /** How many bytes were taken and have not reached the file. */
  backlog = 0;

  /** Called before each turn to writing. */
  beginWriting(): void {}

  /** Present if the contents can change at any moment: says whether they have since the last `fill`. */
  changed?(): boolean;

  /** The size of the file, if it has one. */
  size?(): number | undefined;

  /** One read straight into `room`, made when all input has been consumed. Returns the count, 0 at the end. */
  readPast?(room: Buffer, offset: number, length: number): number;

  /** `write` and `flush` in one, for bytes that stay the caller's: only what the file does not take is copied. */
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

  /** Returns the unconsumed input to the layer below, as far as it can be, before this layer is taken away. */
  abstract release(): void;

  clearEnd(): void {
    this.below.clearEnd();
  }

  /** What `reread` gives below, from `offset` on. */
  protected rereadBelow(offset: number): Iterable<Buffer> | undefined {
    return this.below.reread(offset);
  }
}
