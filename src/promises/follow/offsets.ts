// Finds offsets in a log by searching its bytes backward.
import { BUFFER_SIZE } from "../../PerlIO/Context";
import type { Layout } from "../../PerlIO/layout";
import { byteString } from "../../base/strings";
import type { LogFile } from "./LogFile";
import { aligned, endOfData } from "./nuls";

/** The offset after the last line end up to `offset`, and then `count` lines earlier, or the start of the text. */
export async function lineStartBefore(file: LogFile, layout: Layout, offset: number, count: number): Promise<number> {
  const { origin, lineEnds } = layout;
  let left = count;
  // A CR just before `offset` has ended a line. Further back, the next code unit shows whether a CR is half a CRLF.
  let lookahead = 0;
  for (let limit = aligned(offset, lineEnds.width); limit > origin; limit -= BUFFER_SIZE) {
    const from = Math.max(origin, limit - BUFFER_SIZE);
    const bytes = await file.read(from, limit - from + lookahead);
    const ends = lineEnds.all(byteString(bytes)).filter((end) => from + end <= limit);
    if (ends.length > left) return from + ends[ends.length - 1 - left];
    left -= ends.length;
    lookahead = lineEnds.width;
  }
  return origin;
}

/**
 * Where the bytes end that the encoding is chosen by. An unfinished last line is left out, since it may end inside a
 * character, which would rule out the right encoding.
 */
export async function endOfEvidence(file: LogFile, origin: number): Promise<number> {
  if (file.isCompressed) return Infinity;
  for (let limit = Number(file.stats.size); limit > origin; limit -= BUFFER_SIZE) {
    const from = Math.max(origin, limit - BUFFER_SIZE);
    const bytes = await file.read(from, limit - from);
    const data = bytes.subarray(0, endOfData(bytes));
    if (data.length === 0) continue;
    const lineEnd = Math.max(data.lastIndexOf("\n"), data.lastIndexOf("\r"));
    let end = (lineEnd >= 0 ? lineEnd : data.findLastIndex((byte) => byte < 0x80)) + 1;
    // Where that byte starts a code unit of UTF-16LE or UTF-32LE, zeros complete it.
    while ((from + end) % 4 !== 0 && bytes[end] === 0) end++;
    return from + end;
  }
  return origin;
}
