import { isUtf8 } from "node:buffer";
import { strictUtf8 } from "../../Encode/codecs/utf8";
import { SEEK_END } from "../../sys/constants";
import { IOError } from "../../base/errors";
import { byteString, countCodePoints } from "../../base/strings";
import { BUFFER_SIZE } from "../Context";
import type { Layer } from "../Layer";
import { type Layout, layoutOf } from "../layout";
import { MOST_BYTES_PER_CHARACTER } from "../LineEnds";
import { TooLong } from "../records";
import type { Stream } from "../Stream";
import { Blocks } from "./Blocks";
import { type Before, firstCharacterStart } from "./boundaries";
import { lowestLayerOf, refusal } from "./seekability";
import { type Resumable, retrying } from "./resumable";
import { Window } from "./Window";

/** How many bytes are searched first for a line end. Most lines are shorter. */
const FIRST_SEARCH = 512;
/** No file is this long, and every system call still accepts the offset. */
const FARTHEST_OFFSET = 2 ** 52;

/**
 * Finds the records around any offset of a file, and reads only what lies near it.
 *
 * Lines are found by their bytes, so a long one that is not asked for is never decoded. Records with any other separator
 * are found in the decoded text.
 */
export class Scanner {
  private readonly blocks: Blocks;

  private constructor(
    readonly stream: Stream,
    private readonly lowest: Layer,
    readonly layout: Layout,
    private readonly separator: string,
  ) {
    this.blocks = new Blocks(lowest);
  }

  /** Throws ESPIPE if the stream cannot be read from its middle. */
  static *over(stream: Stream, separator: string): Resumable<Scanner> {
    yield* retrying(() => stream.beginReading());
    const lowest = yield* retrying(() => lowestLayerOf(stream));
    const layout = yield* retrying(() => layoutOf(stream.stack));
    const { codec } = layout;
    if (codec.finish) throw refusal(stream, `${codec.name} has shift states, so it must be read from the start`);
    return new Scanner(stream, lowest, layout, separator);
  }

  /** The offset of the record that holds the byte at `offset`, or that of the end. It may move the stream. */
  *recordStart(offset: number): Resumable<number> {
    const { origin } = this.layout;
    const isInside = offset < FARTHEST_OFFSET && (yield* this.blocks.read(offset, offset + 1)).length > 0;
    if (!isInside) {
      yield* retrying(() => this.stream.seek(0, SEEK_END));
      return yield* retrying(() => this.stream.tell());
    }
    if (offset <= origin) return origin;
    if (this.separator === "\n") return yield* this.lineStart(offset, Infinity);
    const window = yield* this.windowOfRecords(offset + 1, FIRST_SEARCH, Infinity);
    const last = window.bounds.length - 2;
    return last < 0 || this.startsFile(window, last) ? origin : window.offsetOf(last);
  }

  /**
   * Decodes the whole records in about `size` bytes before `end`, and at least one unless the file has none. Throws
   * TooLong if the last of them is clearly longer than `maxLength`.
   */
  windowBefore(end: number, size: number, maxLength: number): Resumable<Window> {
    if (this.separator === "\n") return this.windowOfLines(end, size, maxLength);
    return this.windowOfRecords(end, size, maxLength);
  }

  /** Whether this is the first record of the file, which is said to start before any byte order mark. */
  startsFile(window: Window, record: number): boolean {
    return record === 0 && window.start === this.layout.origin;
  }

  private *windowOfLines(end: number, size: number, maxLength: number): Resumable<Window> {
    const from = this.unitAt(end - size);
    const bytes = yield* this.blocks.read(from, end);
    const skipped = from === this.layout.origin ? 0 : this.firstLineEnd(bytes);
    // Bad bytes in an earlier line must not fail the later ones. The error would also count all the lines before it.
    if (skipped < bytes.length && this.decodes(bytes.subarray(skipped))) {
      try {
        return yield* this.load(from + skipped, end, bytes.subarray(skipped), "record end");
      } catch (error) {
        if (!isUndecodable(error)) throw error;
      }
    }
    if (skipped < bytes.length && size > FIRST_SEARCH) return yield* this.windowOfLines(end, size / 4, maxLength);
    return yield* this.load(yield* this.lineStart(end - 1, maxLength), end, undefined, "record end");
  }

  private *windowOfRecords(end: number, firstSize: number, maxLength: number): Resumable<Window> {
    const { codec, origin, lineEnds } = this.layout;
    /** The latest failure to decode. It counts only if the last record reaches back to it. */
    let fault: IOError | undefined;
    for (let size = firstSize; ; size *= 2) {
      const from = fault ? this.unitAt(fault.offset! + lineEnds.width) : this.unitAt(end - size);
      const bytes = yield* this.blocks.read(from, Math.min(end, from + FIRST_SEARCH));
      const skipped = from === origin ? 0 : firstCharacterStart(bytes, codec, lineEnds.width);
      const before = from === origin ? "record end" : fault ? "bad bytes" : "unknown";
      try {
        const window = skipped < 0 ? undefined : yield* this.load(from + skipped, end, undefined, before);
        if (window && (window.bounds.length > 1 || from === origin)) return window;
        const [partOfRecord] = window?.text.split(this.separator || "\n\n", 1) ?? [""];
        if (countCodePoints(partOfRecord) > maxLength + this.separator.length) throw new TooLong(maxLength);
      } catch (error) {
        if (!isUndecodable(error) || error.offset! < from) throw error;
        fault = error;
        continue;
      }
      if (fault) throw fault;
    }
  }

  /** Searches backward in flat memory. Throws TooLong once the line has too many bytes for `maxLength` characters. */
  private *lineStart(offset: number, maxLength: number): Resumable<number> {
    const { origin, lineEnds } = this.layout;
    let limit = this.unitAt(offset);
    for (let size = FIRST_SEARCH; limit > origin; size = Math.min(4 * size, BUFFER_SIZE)) {
      if (offset - limit > (maxLength + 2) * MOST_BYTES_PER_CHARACTER) throw new TooLong(maxLength);
      const from = this.unitAt(limit - size);
      const bytes = yield* this.blocks.read(from, limit + lineEnds.width);
      const found = lineEnds.last(byteString(bytes), limit - from);
      if (found >= 0) return from + found;
      limit = from;
    }
    return origin;
  }

  /** The index after the first line end, or the length of `bytes`. */
  private firstLineEnd(bytes: Buffer): number {
    for (let size = FIRST_SEARCH / 2; ; size *= 4) {
      const [end = size] = this.layout.lineEnds.all(bytes.toString("latin1", 0, size));
      // A line end at the cut may be half a CRLF.
      if (end < size || size >= bytes.length) return Math.min(end, bytes.length);
    }
  }

  private decodes(bytes: Buffer): boolean {
    const { codec } = this.layout;
    if (codec === strictUtf8) return isUtf8(bytes);
    const refusesBadBytes = this.stream.stack.named().some(({ name }) => name === "text");
    return !refusesBadBytes || codec.decode(bytes, 0, bytes.length, 0, true).malformed === 0;
  }

  private *load(start: number, end: number, bytes: Buffer | undefined, before: Before): Resumable<Window> {
    const window = new Window(this.stream, this.lowest, start, end, bytes);
    yield* window.load(this.separator, before);
    return window;
  }

  /** The start of the code unit that holds `offset`, and not before the text. */
  private unitAt(offset: number): number {
    const { origin, lineEnds } = this.layout;
    return offset <= origin ? origin : offset - ((offset - origin) % lineEnds.width);
  }
}

function isUndecodable(error: unknown): error is IOError {
  return error instanceof IOError && error.code === "EILSEQ" && error.offset !== undefined;
}
