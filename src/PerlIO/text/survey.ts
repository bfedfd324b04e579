import type { Codec } from "../../Encode/codec";
import { NO_BYTES } from "../Layer";

/** Counts lines that end in LF, CRLF or CR, in text that comes in pieces. */
export class LineCounter {
  /** The number of the line that comes next. */
  line = 1;
  private afterCarriageReturn = false;

  count(text: string): void {
    if (text === "") return;
    this.line += lineEndsIn(text) - (this.afterCarriageReturn && text[0] === "\n" ? 1 : 0);
    this.afterCarriageReturn = text.endsWith("\r");
  }

  /** Takes back the end of what was counted. */
  uncount(text: string): void {
    if (text === "") return;
    this.line -= lineEndsIn(text);
    this.afterCarriageReturn = false;
  }
}

function lineEndsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  for (let at = text.indexOf("\r"); at >= 0; at = text.indexOf("\r", at + 1)) if (text[at + 1] !== "\n") count++;
  return count;
}

export interface Survey {
  /** Whether every byte was good. */
  whole: boolean;
  /** The offset of the first bad byte. */
  reach: number;
  lines: LineCounter;
}

/** Decodes a file for no text. Without a `limit` it stops at the first bad byte; with one it counts lines up to there. */
export function survey(chunks: Iterable<Buffer>, codec: Codec, limit: number): Survey {
  const lines = new LineCounter();
  let rest: Buffer = NO_BYTES;
  let reach = 0;
  let state = 0;
  for (const chunk of chunks) {
    const bytes = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    const end = Math.min(bytes.length, limit - reach);
    let start = 0;
    for (let more = true; more;) {
      const decoded = codec.decode(bytes, start, end, state, false);
      more = decoded.malformed > 0;
      if (limit !== Infinity) lines.count(decoded.text);
      else if (more) return { whole: false, reach: reach + decoded.end, lines };
      start = decoded.end + decoded.malformed;
      state = decoded.state;
    }
    if (reach + end >= limit) break;
    rest = Buffer.from(bytes.subarray(start));
    reach += start;
  }
  return { whole: codec.decode(rest, 0, rest.length, state, true).malformed === 0, reach, lines };
}
