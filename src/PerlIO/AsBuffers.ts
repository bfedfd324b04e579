import type { Codec } from "../Encode/codec";
import { latin1 } from "../Encode/codecs/latin1";
import { laxUtf8 } from "../Encode/codecs/utf8";
import { escapeBytes } from "../Encode/escapes";
import { type Layer, NO_BYTES } from "./Layer";
import { type Mark, type Piece, Translator } from "./Translator";

/** The adapter that shows a layer of strings as Buffers. Text is shown as UTF-8, as it is between Perl's layers. */
export class AsBuffers extends Translator<string, Buffer> {
  readonly unit = "buffer";
  private readonly codec: Codec;
  /** The start of a character whose other bytes have not been written yet. */
  private partial: Buffer = NO_BYTES;

  constructor(below: Layer<string>) {
    super(below, NO_BYTES);
    this.codec = below.unit === "text" ? laxUtf8 : latin1;
  }

  write(chunk: Buffer): void {
    this.writeDecoded(this.partial.length === 0 ? chunk : Buffer.concat([this.partial, chunk]), false);
  }

  override finish(): void {
    if (this.partial.length > 0) this.writeDecoded(this.partial, true);
  }

  override survivesRaw(): boolean {
    return this.codec === latin1;
  }

  override reread(from: number): Iterable<Buffer> | undefined {
    return this.below.reread(from);
  }

  protected translate(start: number): Piece<Buffer> {
    const text = this.below.input.slice(start);
    return { output: this.codec.encode(text, 0, 0).bytes, taken: text.length, state: 0 };
  }

  protected advance(mark: Mark, index: number): void {
    const { text, end } = this.codec.decode(this.input, mark.output, index, 0, false);
    mark.source += text.length;
    mark.output = end;
  }

  protected reverse(chunk: Buffer): string {
    return this.decode(chunk, true).text;
  }

  private writeDecoded(bytes: Buffer, last: boolean): void {
    const { text, end } = this.decode(bytes, last);
    this.partial = bytes.subarray(end);
    this.below.write(text);
  }

  private decode(bytes: Buffer, last: boolean): { text: string; end: number } {
    for (let text = "", start = 0; ;) {
      const { text: good, end, malformed } = this.codec.decode(bytes, start, bytes.length, 0, last);
      if (malformed === 0) return { text: text + good, end };
      start = end + malformed;
      const escaped = escapeBytes(bytes.subarray(end, start));
      this.context.warn("does not map", () => `${this.codec.name} "${escaped}" does not map to Unicode`);
      text += good + escaped;
    }
  }
}
