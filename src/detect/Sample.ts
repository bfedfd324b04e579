import { isAscii, isUtf8 } from "node:buffer";
import { strictUtf8 } from "../Encode/codecs/utf8";
import { ISO_2022 } from "./changes";
import { startsCharacter } from "./Contest";
import { Pass } from "./Pass";

/** The size of a sample. A larger one makes a guess slower and no better. */
const SIZE = 16384;
/** After the first line of the sample, this many bytes are searched for more. */
const HORIZON = 64 << 20;

/** The bytes that differ between encodings: non-ASCII bytes, and the escapes of ISO-2022. */
export const TELLING = /[\x80-\xff]|\x1b(?:\$|\(I)/;

/** Collects the lines of a file that are not plain ASCII, however late they come. */
export class Sample extends Pass {
  /** Whether the sample goes to the very end of the file. */
  private reachesEnd = false;
  private lines = "";
  private horizon = Infinity;

  /**
   * `line` is the byte string of what comes before `offset` on its line. With `stopsAtUtf8`, the sample ends after its
   * first line if that is valid UTF-8, so that a pipe is not kept waiting.
   */
  constructor(
    offset: number,
    private line = "",
    private readonly stopsAtUtf8 = false,
  ) {
    super(offset);
  }

  /** The sample as a byte string. Its last character may be cut off. */
  get text(): string {
    return this.lines + (TELLING.test(this.line) ? this.line : "");
  }

  get bytes(): Buffer {
    return Buffer.from(this.text, "latin1");
  }

  /** Whether it has control characters as only a binary file does. */
  get isBinary(): boolean {
    const controls = this.text.match(/[\x01-\x08\x0b\x10-\x19\x1c-\x1f]/g) ?? [];
    return new Set(controls).size >= 3 && controls.length > this.text.length / 32;
  }

  /** The state of the sample if it is mostly UTF-8, or else undefined. `credit` counts the good characters before it. */
  asUtf8(credit = 0): "whole" | "cut off" | "stray bytes" | undefined {
    const { bytes } = this;
    let good = credit;
    let bad = 0;
    let rest: Buffer;
    for (let start = 0; ; bad++) {
      const { text, end, malformed } = strictUtf8.decode(bytes, start, bytes.length, 0, false);
      good += weightOf(text);
      rest = bytes.subarray(end);
      if (malformed === 0) break;
      start = end + malformed;
    }
    if (bad > 0) return good > bad ? "stray bytes" : undefined;
    if (rest.length === 0 || (!this.reachesEnd && good > 0)) return "whole";
    return startsCharacter(rest) && (good > 0 || rest.length > 1) ? "cut off" : undefined;
  }

  /** The name of the ISO-2022 encoding that it shows, if any. */
  asIso2022(): string | undefined {
    const escape = isAscii(this.bytes) ? ISO_2022.exec(this.text)?.[0] : undefined;
    return escape && iso2022Name(escape);
  }

  protected take(chunk: Buffer): boolean {
    for (let start = 0; start < chunk.length && this.lines.length + this.line.length < SIZE; start += SIZE) {
      this.add(chunk.subarray(start, start + SIZE));
    }
    if (this.lines !== "") this.horizon = Math.min(this.horizon, this.offset + HORIZON);
    if (this.stopsAtUtf8 && this.lines !== "" && isUtf8(Buffer.from(this.lines, "latin1"))) return false;
    return this.lines.length + this.line.length < SIZE && this.offset < this.horizon;
  }

  protected finish(): void {
    this.reachesEnd = true;
  }

  private add(bytes: Buffer): void {
    const isPlainAscii = isAscii(bytes) && !bytes.includes(0x1b) && !/[\x1b\x80-\xff]/.test(this.line);
    const lines = (this.line + bytes.toString("latin1", isPlainAscii ? Math.max(0, bytes.length - 64) : 0)).split(
      /[\0\n\r]/,
    );
    this.line = shorten(lines.pop()!);
    for (const line of lines) if (TELLING.test(line)) this.lines += `${shorten(line)}\n`;
  }
}

/** The encoding that an ISO-2022 escape belongs to. */
export function iso2022Name(escape: string): string {
  if (escape.endsWith("$)C")) return "iso-2022-kr";
  return /\$[)*]/.test(escape) ? "iso-2022-cn" : escape.endsWith("(I") ? "7bit-jis" : "iso-2022-jp";
}

/** Cuts the middle out of long stretches of ASCII. */
function shorten(line: string): string {
  return line.replace(/[\0-\x1a\x1c-\x7f]{100,}/g, (ascii) => `${ascii.slice(0, 40)} ${ascii.slice(-40)}`);
}

/** The evidence for UTF-8 in `text`. Common characters count more, since Chinese or Korean bytes form others by chance. */
function weightOf(text: string): number {
  const usual = text.match(/[\xa0-\xff\u2010-\u20ac]/g)?.length ?? 0;
  return (text.match(/[^\0-\x7f]/g)?.length ?? 0) + usual / 2;
}
