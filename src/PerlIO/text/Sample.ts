import { isAscii, isUtf8 } from "node:buffer";
import { strictUtf8 } from "../../Encode/codecs/utf8";
import { ISO_2022 } from "../../detect/changes";
import { startsCharacter } from "./Contest";
import { Pass } from "./Pass";

/** More than this makes a guess slower and no better. */
const SIZE = 16384;
/** How far past its first line a sample is looked for. */
const HORIZON = 64 << 20;

/** What can tell one encoding from another. */
export const TELLING = /[\x80-\xff]|\x1b(?:\$|\(I)/;

/** Collects the lines of a file that are not plain ASCII, however late they come. */
export class Sample extends Pass {
  /** Whether the sample goes to the very end of the file. */
  private reachesEnd = false;
  private lines = "";
  private horizon = Infinity;

  /**
   * `line` is the byte string of what comes before `offset` on its line. If `isHurried`, the first line is enough when
   * it is UTF-8.
   */
  constructor(
    offset: number,
    private line = "",
    private readonly isHurried = false,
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

  /** What is wrong with it, if it is UTF-8 all the same. `credit` is for the good characters that came before it. */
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
    if (this.isHurried && this.lines !== "" && isUtf8(Buffer.from(this.lines, "latin1"))) return false;
    return this.lines.length + this.line.length < SIZE && this.offset < this.horizon;
  }

  protected finish(): void {
    this.reachesEnd = true;
  }

  private add(bytes: Buffer): void {
    const isDull = isAscii(bytes) && !bytes.includes(0x1b) && !/[\x1b\x80-\xff]/.test(this.line);
    const lines = (this.line + bytes.toString("latin1", isDull ? Math.max(0, bytes.length - 64) : 0)).split(/[\0\n\r]/);
    this.line = shorten(lines.pop()!);
    for (const line of lines) if (TELLING.test(line)) this.lines += `${shorten(line)}\n`;
  }
}

export function iso2022Name(escape: string): string {
  if (escape.endsWith("$)C")) return "iso-2022-kr";
  return /\$[)*]/.test(escape) ? "iso-2022-cn" : escape.endsWith("(I") ? "7bit-jis" : "iso-2022-jp";
}

/** Cuts the middle out of long stretches of ASCII. */
function shorten(line: string): string {
  return line.replace(/[\0-\x1a\x1c-\x7f]{100,}/g, (ascii) => `${ascii.slice(0, 40)} ${ascii.slice(-40)}`);
}

/** How much the characters of `text` speak for UTF-8. Two bytes of Chinese or Korean often make one by chance. */
function weightOf(text: string): number {
  const usual = text.match(/[\xa0-\xff\u2010-\u20ac]/g)?.length ?? 0;
  return (text.match(/[^\0-\x7f]/g)?.length ?? 0) + usual / 2;
}
