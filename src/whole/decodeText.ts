import { assemble } from "../open/assemble";
import { READING } from "../open/modes";
import { changeFor, type TextOptions } from "../open/textOptions";
import { Context } from "../PerlIO/Context";
import { textDecodingOf } from "../PerlIO/layers/text";
import { readRecord } from "../PerlIO/records";
import type { TextDecoding } from "../PerlIO/text/TextDecoding";
import { Bytes } from "./Bytes";

/** The text of a file that holds `bytes`, and the layer that decoded it. `name` is for errors. */
export function decodeText(
  bytes: Buffer,
  options: TextOptions,
  name: string,
): { text: string; decoding: TextDecoding } {
  const stream = assemble(new Bytes(new Context(name, READING.access), bytes), [changeFor(options, name)]);
  const text = readRecord(stream.reader, undefined, Infinity) ?? "";
  return { text, decoding: textDecodingOf(stream.stack) };
}
