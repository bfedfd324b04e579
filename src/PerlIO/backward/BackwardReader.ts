import { SEEK_SET } from "../../sys/constants";
import { countCodePoints } from "../../base/strings";
import { BUFFER_SIZE } from "../Context";
import { chomp, TooLong } from "../records";
import type { Stream } from "../Stream";
import { type Resumable, resuming, retrying } from "./resumable";
import { Scanner } from "./Scanner";
import type { Window } from "./Window";

/** Windows start small, since a program may want only the last line. */
const FIRST_WINDOW = 2048;
const LARGEST_WINDOW = BUFFER_SIZE;

/** How a file is cut into records. `separator` is `""` for paragraphs. */
export interface RecordRules {
  separator: string;
  chomps: boolean;
  maxLength: number;
}

/** Reads the records of a stream from last to first, and leaves the stream at the start of each. */
export class BackwardReader {
  private scanner: Scanner | undefined = undefined;
  private window: Window | undefined = undefined;
  /** How many records of `window` are still to be given. */
  private left = 0;
  /** Where the next window ends. */
  private end = 0;
  private windowSize = FIRST_WINDOW;
  /** Whether a record is only a line without its "\n". */
  private readonly isPlain: boolean;

  /** It gives the records that end at the offset `from` or before. */
  constructor(
    readonly stream: Stream,
    private readonly from: number,
    private readonly rules: RecordRules,
  ) {
    this.isPlain = rules.separator === "\n" && rules.chomps && rules.maxLength === Infinity;
  }

  /** The previous record, if that needs no reading and cannot fail. Otherwise nothing happens. */
  takeQuickly(): string | undefined {
    const { window, left } = this;
    if (!window || !this.isPlain) return undefined;
    const { bounds } = window;
    // The last line of a window may lack its line end, and the first may be the first of the file.
    if (left < 2 || left === bounds.length - 1 || !window.moveTo(bounds[left - 1])) return undefined;
    this.left = left - 1;
    return window.slice(bounds[left - 1], bounds[left] - 1);
  }

  /** The previous record, or undefined at the start of the file. After a failure the record is still unread. */
  readonly read = resuming(() => this.readRecord());

  private *readRecord(): Resumable<string | undefined> {
    const { stream } = this;
    const scanner = this.scanner ?? (yield* this.start());
    const { origin } = scanner.layout;
    while (this.left === 0) {
      if (this.end <= origin) return undefined;
      yield* this.loadWindow(scanner);
    }
    const window = this.window!;
    const index = this.left - 1;
    const [start, end] = [window.bounds[index], window.bounds[index + 1]];
    if (!window.moveTo(end)) {
      yield* window.decode();
      window.moveTo(end);
    }
    const record = this.shape(window.slice(start, end));
    if (scanner.startsFile(window, index)) yield* retrying(() => stream.seek(origin, SEEK_SET));
    else window.moveTo(start);
    this.left = index;
    stream.context.deliverWarnings();
    return record;
  }

  private *start(): Resumable<Scanner> {
    const scanner = yield* Scanner.over(this.stream, this.rules.separator);
    this.end = yield* scanner.recordStart(this.from);
    yield* retrying(() => this.stream.seek(this.end, SEEK_SET));
    this.scanner = scanner;
    return scanner;
  }

  private *loadWindow(scanner: Scanner): Resumable {
    try {
      this.window = yield* scanner.windowBefore(this.end, this.windowSize, this.rules.maxLength);
    } catch (error) {
      yield* retrying(() => this.stream.seek(this.end, SEEK_SET));
      throw error;
    }
    const { window } = this;
    this.left = window.bounds.length - 1;
    const startsAtRecord = this.left === 0 || window.bounds[0] === 0 || scanner.startsFile(window, 0);
    this.end = startsAtRecord ? window.start : window.offsetOf(0);
    this.windowSize = Math.min(2 * this.windowSize, LARGEST_WINDOW);
  }

  /** Turns the text up to the next record into what a forward reader gives. */
  private shape(text: string): string {
    const { separator, chomps, maxLength } = this.rules;
    const terminator = separator || "\n\n";
    const found = text.indexOf(terminator);
    const body = found < 0 ? text : text.slice(0, found);
    if (body.length > maxLength && countCodePoints(body) > maxLength) throw new TooLong(maxLength);
    const record = found < 0 ? text : text.slice(0, found + terminator.length);
    return chomps ? chomp(record, separator) : record;
  }
}
