import { Context } from "../PerlIO/Context";
import { textDecodingOf } from "../PerlIO/layers/text";
import type { LineEnd } from "../PerlIO/text/lines";
import { assemble } from "../open/assemble";
import { WRITING } from "../open/modes";
import { changeFor, type TextOptions } from "../open/textOptions";
import { Bytes } from "./Bytes";

/** The bytes of a new file that holds `text`. `oldLineEnd` is for `newline: "auto"`, and `path` for errors. */
export function encodeText(text: string, options: TextOptions, path: string, oldLineEnd?: LineEnd): Buffer {
  const device = new Bytes(new Context(path, WRITING.access));
  const stream = assemble(device, [changeFor(options, path, oldLineEnd)]);
  // A byte order mark goes out with the first write, and an empty file is to have it too.
  textDecodingOf(stream.stack).write("");
  stream.writer.put(text);
  stream.close();
  return device.output;
}
