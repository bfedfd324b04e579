// The two iterators over a handle's records.
import { chomp, type Separator, TooLong } from "../PerlIO/records";
import { checkLength, checkOptions } from "../base/arguments";
import type { Glob } from "./Glob";
import { nextRecord } from "./reading";
import { checkSeparator } from "./settings";

/**
 * How {@link IO.Handle.lines | lines} cuts the input.
 *
 * @group Types
 */
export interface LinesOptions {
  /** `"\n"` by default. `""` gives paragraphs, and a number records of that many characters. */
  separator?: string | number | undefined;
  /** Whether the separator is taken off each line. It is by default. */
  chomp?: boolean | undefined;
  /** The most characters in a line, not counting its separator. A longer one throws a `RangeError` and stays unread. */
  maxLength?: number | undefined;
}

/** `LinesOptions`, checked and with the defaults. */
export interface Cut {
  separator: Separator;
  chomps: boolean;
  maxLength: number;
  /** The separator, if looking for it is all there is to do. */
  terminator: string | undefined;
}

export function cutOf(options: LinesOptions): Cut {
  checkOptions(options, ["separator", "chomp", "maxLength"]);
  const { separator = "\n", chomp: chomps = true, maxLength = Infinity } = options;
  return {
    separator: checkSeparator("separator", separator),
    chomps,
    maxLength: checkLength("maxLength", maxLength),
    terminator: typeof separator === "string" && separator !== "" && maxLength === Infinity ? separator : undefined,
  };
}

const ITERATOR_PROTOTYPE = Object.getPrototypeOf(Object.getPrototypeOf([][Symbol.iterator]())) as object;

/** Has no `return`, so that a `break` leaves both it and the handle usable. */
export abstract class RecordIterator implements IterableIterator<string> {
  abstract next(): IteratorResult<string>;

  [Symbol.iterator](): this {
    return this;
  }
}
// This brings `map`, `take` and the rest where Node has them.
Object.setPrototypeOf(RecordIterator.prototype, ITERATOR_PROTOTYPE);

/** Calls `getline`, which a subclass may have overridden. */
export class GetlineIterator extends RecordIterator {
  constructor(
    private readonly handle: { getline(): string | undefined },
    private readonly glob: Glob,
  ) {
    super();
  }

  next(): IteratorResult<string> {
    const value = this.handle.getline();
    if (value === undefined && this.glob.failure) this.glob.fail(this.glob.failure, undefined, true);
    return { value, done: value === undefined } as IteratorResult<string>;
  }
}

export class LinesIterator extends RecordIterator {
  constructor(
    private readonly glob: Glob,
    private readonly cut: Cut,
  ) {
    super();
  }

  next(): IteratorResult<string> {
    const value = this.nextQuickly() ?? this.nextSlowly();
    return { value, done: value === undefined } as IteratorResult<string>;
  }

  private nextQuickly(): string | undefined {
    const { glob } = this;
    const { terminator, chomps } = this.cut;
    if (terminator === undefined || glob.stream === undefined) return undefined;
    const { reader } = glob.stream;
    const line = chomps ? reader.takeUpTo(terminator) : reader.takeThrough(terminator);
    if (line !== undefined) glob.lineNumber++;
    return line;
  }

  private nextSlowly(): string | undefined {
    const { separator, chomps, maxLength } = this.cut;
    const { glob } = this;
    try {
      const record = nextRecord(glob, separator, maxLength, true);
      return record !== undefined && chomps ? chomp(record, separator) : record;
    } catch (error) {
      if (!(error instanceof TooLong)) throw error;
      throw new RangeError(`${glob.stream!.context.path}: line ${glob.lineNumber + 1}: ${error.message}`, {
        cause: error,
      });
    }
  }
}
