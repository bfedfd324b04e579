import { byteString, countCodePoints, hasSurrogate, isHighSurrogate, skipCodePoints } from "../base/strings";
import type { Context } from "./Context";
import { Excerpt } from "./Excerpt";
import type { Filter, Layer } from "./Layer";
import { NotYet, wouldHaveWaited } from "./NotYet";
import type { Stack } from "./Stack";

/** The usual size of the window. In V8 a line that the program keeps holds its whole window in memory, so it is small. */
const WINDOW = 3072;
/** The size of the first window after a seek, when perhaps only one line is wanted. */
const SMALLEST_WINDOW = 512;
/** V8's garbage collector never moves a string of this size. */
const LARGEST_WINDOW = 1 << 17;
/** For reads by count, the window is a whole multiple of the count, so that no read spans two windows. */
const BLOCKS_IN_WINDOW = 32;

/** How far a read had got when `NotYet` was thrown. The driver makes the same read again, and it goes on from there. */
export interface Progress {
  text: string;
  /** The characters in `text`, where they are counted. */
  count: number;
  /** The end of `text`, where a separator that straddles two windows would start. */
  tail: string;
  /** Set if `text` is a whole record, and only what follows it is still to be skipped. */
  isWhole?: boolean;
  /** For a read of bytes, the buffer that holds its first `count` bytes. */
  room?: Buffer;
}

/** What a reader needs of its stream. */
interface Source {
  readonly stack: Stack;
  readonly context: Context;
  beginReading(): void;
}

/**
 * The program's place in the input.
 *
 * `text` is a window on the input of the layer `source`. The hot methods move only `position`, and `park` copies that to
 * the layer's cursor. With no `source`, `text` is a piece of pushback, or empty.
 * A window never ends inside a surrogate pair.
 */
export class Reader {
  text = "";
  position = 0;
  progress: Progress | undefined = undefined;
  private source: Layer<string> | undefined = undefined;
  /** The part of the input of `source` that `text` is. */
  private readonly excerpt = new Excerpt();
  /** Whether the window is known to hold no surrogate pair. */
  private holdsBytes = false;
  /** What was put back, the next to be read last. */
  private pushback: string[] = [];

  constructor(private readonly stream: Source) {}

  /** The next record if it ends within the window; otherwise nothing happens. `separator` is not empty. */
  takeThrough(separator: string): string | undefined {
    const { text, position } = this;
    const found = text.indexOf(separator, position);
    if (found < 0) return undefined;
    const end = found + separator.length;
    this.position = end;
    return text.slice(position, end);
  }

  /** The same without the separator. */
  takeUpTo(separator: string): string | undefined {
    const { text, position } = this;
    const found = text.indexOf(separator, position);
    if (found < 0) return undefined;
    this.position = found + separator.length;
    return text.slice(position, found);
  }

  /** The next character if it is in the window and a single unit; otherwise nothing happens. */
  takeCharacter(): string | undefined {
    const { text, position } = this;
    if (position >= text.length || isHighSurrogate(text.charCodeAt(position))) return undefined;
    this.position = position + 1;
    return text[position];
  }

  /** The next `count` characters if they are in the window and single units; otherwise nothing happens. */
  takeCount(count: number): string | undefined {
    const { text, position } = this;
    if (!Number.isInteger(count) || count <= 0 || position + count > text.length) return undefined;
    const part = text.slice(position, position + count);
    if (!this.holdsBytes && hasSurrogate(part)) return undefined;
    this.position = position + count;
    return part;
  }

  /** The next `length` units of the window, which holds them. */
  take(length: number): string {
    const start = this.position;
    this.position = start + length;
    return this.text.slice(start, start + length);
  }

  /**
   * Makes sure that the window has something unread. Returns false at the end. The caller needs `want` units. A
   * buffered stream reads `likely` more.
   */
  ensure(want: number, likely = 0): boolean {
    return this.position < this.text.length || this.refill(this.windowFor(want, likely), false);
  }

  /** Whether there is no more input. The last character stays in the window, so that it can be put back exactly. */
  atEnd(): boolean {
    return this.position === this.text.length && !this.refill(this.windowFor(1), true);
  }

  /** Up to `count` characters, fewer only at the end. */
  read(count: number): string {
    const progress = this.resume();
    const fits = count * BLOCKS_IN_WINDOW <= this.stream.context.ahead;
    const likely = fits ? count * (BLOCKS_IN_WINDOW - 1) : 0;
    try {
      while (progress.count < count && this.ensure(count - progress.count, likely)) {
        const part = this.takeAtMost(count - progress.count);
        progress.text = this.extend(progress.text, part);
        progress.count += this.holdsBytes ? part.length : countCodePoints(part);
      }
      return progress.text;
    } catch (error) {
      return this.interrupted(progress, error);
    }
  }

  /** All the rest. */
  readAll(): string {
    const { front } = this.stream.stack;
    if (front.takeShortRest && !this.progress && this.text === "" && this.pushback.length === 0) {
      this.leaveWindow();
      const rest = front.takeShortRest();
      if (rest !== undefined) return rest;
    }
    const progress = this.resume();
    try {
      while (this.ensure(Math.max(progress.text.length, this.stream.context.readSize)))
        progress.text = this.extend(progress.text, this.take(this.text.length - this.position));
      return progress.text;
    } catch (error) {
      return this.interrupted(progress, error);
    }
  }

  /** What can be had with at most one read of the file; "" at the end. */
  readAvailable(most: number): string {
    return this.ensure(most) ? this.takeAtMost(most) : "";
  }

  /** Returns the top layer if the caller can consume bytes straight from it, because the window and pushback are empty. */
  passWindowBy(): Layer<Buffer> | undefined {
    const { top, front } = this.stream.stack;
    if (this.position < this.text.length || this.pushback.length > 0 || top.unit !== "buffer") return undefined;
    this.leaveWindow();
    if (front.input !== "") (front as Filter).release();
    return top as Layer<Buffer>;
  }

  /** How much to ask the layers for. */
  windowFor(want: number, likely = 0): number {
    const { stack, context } = this.stream;
    const least = context.ahead === 0 ? SMALLEST_WINDOW : WINDOW;
    return Math.min(stack.buffered ? Math.max(want + likely, least) : want, LARGEST_WINDOW);
  }

  /** `record + part`, or a RangeError with `part` put back if no string can be that long. */
  extend(record: string, part: string): string {
    try {
      return record + part;
    } catch {
      this.position -= part.length;
      throw new RangeError(`${this.stream.context.path}: a record is longer than the longest string there can be`);
    }
  }

  /** The progress of a new read, or of the one that `NotYet` stopped. */
  resume(): Progress {
    const { progress = { text: "", count: 0, tail: "" } } = this;
    this.progress = undefined;
    return progress;
  }

  /**
   * Deals with an `error` in the middle of a read. After `NotYet` the progress is saved, after `EAGAIN` the text so far is
   * returned, and after anything else it is put back.
   */
  interrupted(progress: Progress, error: unknown): string {
    if (error instanceof NotYet) this.progress = progress;
    else if (progress.text !== "" && wouldHaveWaited(error)) return progress.text;
    else this.putBack(progress.text);
    throw error;
  }

  /** Puts back the progress of a read that the driver will not make again. */
  giveUp(): void {
    if (!this.progress) return;
    const { text, room, count } = this.resume();
    if (room) this.putBackBytes(room.subarray(0, count));
    else this.putBack(text);
  }

  /** Makes `text` the next thing to be read. */
  putBack(text: string): void {
    if (text === "") return;
    this.park();
    const { front } = this.stream.stack;
    const start = front.cursor - text.length;
    // Stepping back over what was just read keeps the offset exact where encoding it again would not.
    if (this.pushback.length === 0 && start >= 0 && front.input.startsWith(text, start)) front.cursor = start;
    else this.pushback.push(text);
  }

  /** The same for bytes, which may be more than a string can hold. */
  putBackBytes(bytes: Buffer): void {
    for (let end = bytes.length; end > 0; end -= LARGEST_WINDOW)
      this.putBack(byteString(bytes.subarray(Math.max(0, end - LARGEST_WINDOW), end)));
  }

  /** Whether a read would return at once. */
  hasInput(): boolean {
    this.park();
    const { front } = this.stream.stack;
    return this.pushback.length > 0 || front.cursor < front.input.length || !front.mayWait();
  }

  /** The file offset of the next character. Pushback counts for what it would take in the file. */
  tell(): number {
    if (this.source) return this.source.tell(this.excerpt.start + this.position);
    this.park();
    const { front } = this.stream.stack;
    const offset = front.tell(front.cursor);
    return this.pushback.length === 0 ? offset : offset - front.sizeOf(this.pushback.toReversed().join(""));
  }

  /** Moves the layer's cursor to `position` and empties the window, so that the next read takes the slow path. */
  park(): void {
    if (this.source) this.source.cursor = this.excerpt.start + this.position;
    else if (this.position < this.text.length) this.pushback.push(this.text.slice(this.position));
    this.source = undefined;
    this.holdsBytes = false;
    this.text = "";
    this.position = 0;
  }

  /** Hands everything unread to the layers, pushback included. */
  release(): void {
    this.park();
    if (this.pushback.length === 0) return;
    this.stream.stack.front.unread(this.pushback.toReversed().join(""));
    this.pushback = [];
  }

  dropPushback(): void {
    this.park();
    if (this.pushback.length > 0) this.pushback = [];
  }

  private takeAtMost(count: number): string {
    const { text, position } = this;
    const end = this.holdsBytes ? Math.min(position + count, text.length) : skipCodePoints(text, position, count);
    return this.take(end - position);
  }

  private leaveWindow(): void {
    this.park();
    this.stream.context.pace();
    this.stream.beginReading();
  }

  /** Shows the next input in the window, and returns false at the end. */
  private refill(size: number, keepLast: boolean): boolean {
    this.leaveWindow();
    if (this.pushback.length > 0) {
      this.text = this.pushback.pop()!;
      return true;
    }
    const { stack, context } = this.stream;
    const { front } = stack;
    if (front.cursor === front.input.length) {
      const keep = keepLast && front.cursor > 0 ? 1 : 0;
      front.cursor -= keep;
      try {
        front.fill(size);
      } finally {
        front.cursor += keep;
      }
    }
    context.deliverWarnings();
    this.source = front;
    this.holdsBytes = front.unit !== "text";
    this.excerpt.show(front.input, front.cursor, Math.max(size, WINDOW));
    this.text = this.excerpt.text;
    this.position = front.cursor - this.excerpt.start;
    return this.position < this.text.length;
  }
}
