import { SEEK_SET } from "../../sys/constants";
import { byteString } from "../../base/strings";
import { copyOf } from "../Excerpt";
import type { Chunk, Layer } from "../Layer";
import type { Stream } from "../Stream";
import { type Before, recordStarts } from "./boundaries";
import { type Resumable, retrying } from "./resumable";

/** The most that the layers are asked to decode in one step. */
const LARGEST_STEP = 1 << 17;
const EXCERPT_SIZE = 4096;

/**
 * A range of a file, decoded by the stream's own layers and left unread in them. So the text is what a forward reader
 * gets, and moving the stream to any place in it only sets a cursor.
 */
export class Window {
  text = "";
  /** The index in `text` of each record that starts in the range, and last the index at which those records end. */
  bounds: number[] = [];
  /** The front layer, and the input that it and the lowest layer had when the range was decoded. */
  private front: Layer<string>;
  private frontInput = "";
  private lowestInput: Chunk | undefined = undefined;
  private excerpt = "";
  private excerptStart = 0;

  /** `lowest` is the layer that gives the file's bytes. `bytes` are those of the range, if they have been read. */
  constructor(
    private readonly stream: Stream,
    private readonly lowest: Layer,
    readonly start: number,
    readonly end: number,
    private readonly bytes: Buffer | undefined,
  ) {
    this.front = stream.stack.front;
  }

  /** Decodes the range and cuts it into records. */
  *load(separator: string, before: Before): Resumable {
    yield* this.decode();
    this.text = this.frontInput;
    const bounds = recordStarts(this.text, separator, before);
    bounds.push(this.text.length);
    // The layers may have read past the range, as they do to see whether an LF follows a CR.
    if (this.front.tell(this.text.length) > this.end) {
      bounds.length = bounds.findIndex((index) => this.front.tell(index) >= this.end) + 1;
    }
    this.bounds = bounds;
  }

  /** Puts the range into the layers. Call it again after the program has used the stream for something else. */
  *decode(): Resumable {
    const { stream, lowest, start, end, bytes } = this;
    yield* retrying(() => stream.seek(start, SEEK_SET));
    stream.beginReading();
    if (bytes) {
      // Leave the lowest layer as if it had just read them.
      lowest.seek(start + bytes.length, SEEK_SET);
      lowest.input = lowest.unit === "buffer" ? bytes : byteString(bytes);
    }
    const { front } = stream.stack;
    yield* retrying(() => {
      for (;;) {
        const missing = end - front.tell(front.input.length);
        if (missing <= 0 || !front.fill(Math.min(missing, LARGEST_STEP))) return;
      }
    });
    this.front = front;
    this.frontInput = front.input;
    this.lowestInput = lowest.input;
  }

  /** Moves the stream to `text[index]`. Returns false if the layers no longer hold the range. */
  moveTo(index: number): boolean {
    const { front } = this;
    if (this.lowest.input !== this.lowestInput || front.input !== this.frontInput) return false;
    this.stream.reader.dropPushback();
    front.cursor = Math.min(index, front.input.length);
    return true;
  }

  /** `text.slice(start, end)`, for falling indexes. The result keeps only a small part of the text in memory. */
  slice(start: number, end: number): string {
    if (start < this.excerptStart || end > this.excerptStart + this.excerpt.length) {
      this.excerptStart = Math.max(0, Math.min(start, end - EXCERPT_SIZE));
      this.excerpt = copyOf(this.text, this.excerptStart, end);
    }
    return this.excerpt.slice(start - this.excerptStart, end - this.excerptStart);
  }

  /** The file offset of the record with this number. The layers must still hold the range. */
  offsetOf(record: number): number {
    return this.front.tell(this.bounds[record]);
  }
}
