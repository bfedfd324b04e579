import { codeOf } from "../sys/errors";
import { countCodePoints, isHighSurrogate, skipCodePoints } from "../sys/strings";
import { type Context, NotYet } from "./Context";
import type { Layer } from "./Layer";
import type { Stack } from "./Stack";

/** How much is decoded at a time. A slice keeps its whole parent alive, so kept lines hold little only if this is small. */
const WINDOW = 3072;
const LARGEST_WINDOW = 65536;

/** How far a read had got when the device said NotYet. The same read is made again, and goes on from there. */
export interface Progress {
  text: string;
  /** The characters in `text`, where they are counted. */
  count: number;
  /** The end of `text`, where a separator that straddles two windows would start. */
  tail: string;
  /** Set if `text` is a whole record, and only what follows it is still to be skipped. */
  isWhole?: boolean;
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
 * `text` is a window on the input of `source`, whose cursor `position` stands in for, so that the hot methods touch
 * nothing else. With no `source`, `text` is a piece of pushback, or empty. A window never ends inside a surrogate pair.
 */
export class Reader {
  text = "";
  position = 0;
  progress: Progress | undefined = undefined;
  private source: Layer<string> | undefined = undefined;
  /** What was put back, the next to be read last. */
  private pushback: string[] = [];

  constructor(private readonly stream: Source) {}

  /** The next record if it ends within the window; otherwise nothing happens. `separator` is not empty. */
  takeThrough(separator: string): string | undefined {
    const { text, position } = this;
    const found = text.indexOf(separator, position);
    return found < 0 ? undefined : text.slice(position, (this.position = found + separator.length));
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

  /** The next `length` units of the window, which holds them. */
  take(length: number): string {
    return this.text.slice(this.position, (this.position += length));
  }

  /** Makes sure that the window has something unread. Returns false at the end. `want` units are sure to be used. */
  ensure(want: number): boolean {
    return this.position < this.text.length || this.refill(want, false);
  }

  /** Whether there is no more input. The last character stays in the window, so that it can be put back exactly. */
  atEnd(): boolean {
    return this.position === this.text.length && !this.refill(1, true);
  }

  /** Up to `count` characters, fewer only at the end. */
  read(count: number): string {
    const progress = this.resume();
    try {
      for (let left; (left = count - progress.count) > 0 && this.ensure(left);) {
        const part = this.take(skipCodePoints(this.text, this.position, left) - this.position);
        progress.text = this.extend(progress.text, part);
        progress.count += countCodePoints(part);
      }
      return progress.text;
    } catch (error) {
      return this.interrupted(progress, error);
    }
  }

  /** What can be had with at most one read of the file; "" at the end. */
  readAvailable(most: number): string {
    if (!this.ensure(most)) return "";
    return this.take(skipCodePoints(this.text, this.position, most) - this.position);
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

  /** Starts a read, or goes on with the one that was told NotYet. */
  resume(): Progress {
    const { progress = { text: "", count: 0, tail: "" } } = this;
    this.progress = undefined;
    return progress;
  }

  /** Ends a read that failed part way. A handle that must not wait gives what it has; otherwise that is put back. */
  interrupted(progress: Progress, error: unknown): string {
    if (error instanceof NotYet) this.progress = progress;
    else if (progress.text !== "" && codeOf(error) === "EAGAIN") return progress.text;
    else this.putBack(progress.text);
    throw error;
  }

  /** Says that the read which was told NotYet will not be made again. */
  giveUp(): void {
    if (this.progress) this.putBack(this.resume().text);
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

  /** Whether a read would return at once. */
  hasInput(): boolean {
    this.park();
    const { front } = this.stream.stack;
    return this.pushback.length > 0 || front.cursor < front.input.length || !front.mayWait();
  }

  /** The file offset of the next character. Pushback counts for what it would take in the file. */
  tell(): number {
    if (this.source) return this.source.tell(this.position);
    this.park();
    const { front } = this.stream.stack;
    const offset = front.tell(front.cursor);
    return this.pushback.length === 0 ? offset : offset - front.sizeOf(this.pushback.toReversed().join(""));
  }

  /** Gives the window up, so that the layers know the position and the next read takes the slow path. */
  park(): void {
    if (this.source) this.source.cursor = this.position;
    else if (this.position < this.text.length) this.pushback.push(this.text.slice(this.position));
    this.source = undefined;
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
    this.pushback = [];
  }

  /** Moves the window on. */
  private refill(want: number, keepLast: boolean): boolean {
    this.park();
    this.stream.context.pace?.();
    this.stream.beginReading();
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
        front.fill(Math.min(stack.buffered ? Math.max(want, WINDOW) : want, LARGEST_WINDOW));
      } finally {
        front.cursor += keep;
      }
    }
    context.deliverWarnings();
    this.source = front;
    this.text = front.input;
    this.position = front.cursor;
    return this.position < this.text.length;
  }
}
