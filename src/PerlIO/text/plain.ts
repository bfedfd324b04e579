// The files that show no sign of being anything but UTF-8, which most are.
import { strictUtf8 } from "../../Encode/codecs/utf8";
import { codeOf } from "../../base/errors";
import { CONTROL } from "../../detect/evidence";
import type { Layer } from "../Layer";

/** How many of a file's first bytes are kept, to tell what kind of file it is. */
export const SIGNATURE_LENGTH = 64;

/** What `:text` may drop, change or take for a sign of another encoding. */
const NOT_PLAIN = ["\r", "\0", "\x1a", "\x1b", "\ufeff"];

/** Whether one read brings all the rest of `layer` into its input. */
export function holdsAll(layer: Layer): boolean {
  const size = layer.context.readSize;
  try {
    return (layer.cursor === layer.input.length && !layer.fill(size)) || !layer.fill(size);
  } catch (error) {
    if (codeOf(error) !== "EAGAIN") throw error;
    return false;
  }
}

/** The text of a whole file, if it is UTF-8 that `:text` would pass on as it is. */
export function plainText(bytes: Buffer, start: number): string | undefined {
  const { text, malformed } = strictUtf8.decode(bytes, start, bytes.length, 0, true);
  if (malformed > 0 || CONTROL.test(text.slice(0, SIGNATURE_LENGTH))) return undefined;
  return NOT_PLAIN.some((character) => text.includes(character)) ? undefined : text;
}
