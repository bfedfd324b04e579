import { Context } from "../PerlIO/Context";
import { textDecodingOf } from "../PerlIO/layers/text";
import type { LineEnd } from "../detect/lines";
import { assemble } from "../open/assemble";
import { WRITING } from "../open/modes";
import { changeFor, type TextOptions } from "../open/textOptions";
import { run, type Steps, wait } from "../sys/steps";
import { Bytes } from "./Bytes";
import type { Half } from "./Half";

/** How many characters are encoded before the event loop may run. */
const SLICE = 1 << 17;

/** The bytes of a new file that holds `text`. `name` is for errors. */
export function encodeText(text: string, options: TextOptions, name: string): Buffer {
  return Buffer.concat(run(encodeInPieces({ giveWay() {} }, text, options, name)));
}

/** The same in pieces, with time for the event loop between them. `oldLineEnd` is for `newline: "auto"`. */
export function* encodeInPieces(
  half: Pick<Half, "giveWay" | "signal">,
  text: string,
  options: TextOptions | undefined,
  name: string,
  oldLineEnd?: LineEnd,
): Steps<Buffer[]> {
  if (!options && text.length <= SLICE && text.isWellFormed()) return [Buffer.from(text)];
  const device = new Bytes(new Context(name, WRITING.access));
  const stream = assemble(device, [changeFor(options ?? {}, name, oldLineEnd)]);
  // A byte order mark goes out with the first write, and an empty file must have it too.
  textDecodingOf(stream.stack).write("");
  for (let start = 0; start < text.length; start += SLICE) {
    if (start > 0) yield* wait(half.giveWay());
    half.signal?.throwIfAborted();
    stream.writer.put(text.slice(start, start + SLICE));
  }
  stream.close();
  return device.written;
}
