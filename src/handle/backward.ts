// What `linesBackward` and `seekLine` do.
import { BackwardReader, type RecordRules } from "../PerlIO/backward/BackwardReader";
import { type Resumable, resuming, retrying } from "../PerlIO/backward/resumable";
import { Scanner } from "../PerlIO/backward/Scanner";
import { TooLong } from "../PerlIO/records";
import type { Stream } from "../PerlIO/Stream";
import { SEEK_SET } from "../sys/constants";
import { checkLength, checkOptions, checkString } from "../base/arguments";
import { IOError } from "../base/errors";
import type { Glob } from "./Glob";
import { RecordIterator } from "./iterators";

/** @inline */
export interface SeekLineOptions {
  /** What ends a line, as for `lines`: `"\n"` by default, or `""` for paragraphs. */
  separator?: string | undefined;
}

/** @inline */
export interface BackwardOptions extends SeekLineOptions {
  /** The first line given is the last one that ends at this byte offset or before it. By default, the end of the file. */
  from?: number | undefined;
  /** Whether the separator is taken off each line. It is by default. */
  chomp?: boolean | undefined;
  /** The most characters in a line, not counting its separator. A longer one throws a `RangeError` and stays unread. */
  maxLength?: number | undefined;
}

export class BackwardIterator extends RecordIterator {
  private readonly from: number;
  private readonly rules: RecordRules;
  private reader: BackwardReader | undefined = undefined;

  constructor(
    private readonly glob: Glob,
    options: BackwardOptions,
  ) {
    super();
    checkOptions(options, ["from", "separator", "chomp", "maxLength"]);
    const { from = Infinity, separator = "\n", chomp: chomps = true, maxLength = Infinity } = options;
    this.from = checkLength("from", from);
    this.rules = {
      separator: checkString("separator", separator),
      chomps,
      maxLength: checkLength("maxLength", maxLength),
    };
  }

  next(): IteratorResult<string> {
    const value = this.reader?.takeQuickly() ?? this.nextSlowly();
    return { value, done: value === undefined } as IteratorResult<string>;
  }

  private nextSlowly(): string | undefined {
    try {
      const stream = this.glob.open("read");
      this.reader ??= new BackwardReader(stream, this.from, this.rules);
      if (stream !== this.reader.stream) throw new IOError("EBADF", "read", { path: this.reader.stream.context.path });
      return this.reader.read();
    } catch (error) {
      if (!(error instanceof TooLong)) return this.glob.fail(error, undefined, true);
      const { stream } = this.reader!;
      throw new RangeError(`${stream.context.path}: before byte ${stream.tell()}: ${error.message}`, { cause: error });
    }
  }
}

/** Checks the arguments of `seekLine`, and returns the call itself, which may be made again after NotYet. */
export function lineSeeker(glob: Glob, offset: number, options: SeekLineOptions): () => number | undefined {
  checkLength("offset", offset);
  checkOptions(options, ["separator"]);
  const separator = checkString("separator", options.separator ?? "\n");
  const seek = resuming(() => seekLine(glob.open("lseek"), offset, separator));
  return () => glob.attempt("lseek", undefined, seek);
}

function* seekLine(stream: Stream, offset: number, separator: string): Resumable<number> {
  const scanner = yield* Scanner.over(stream, separator);
  const start = yield* scanner.recordStart(offset);
  yield* retrying(() => stream.seek(start, SEEK_SET));
  return start;
}
