// A shortcut for files that show no sign of being anything but UTF-8, as most are.
import { strictUtf8 } from "../Encode/codecs/utf8";
import { CONTROL, SIGNATURE_LENGTH } from "./evidence";

/** The characters that `:text` may drop, change or take as a sign of another encoding. */
const NOT_PLAIN = ["\r", "\0", "\x1a", "\x1b", "\ufeff"];

/** The text of a whole file, if it is UTF-8 that `:text` would pass on unchanged. */
export function plainText(bytes: Buffer, start: number): string | undefined {
  const { text, malformed } = strictUtf8.decode(bytes, start, bytes.length, 0, true);
  if (malformed > 0 || CONTROL.test(text.slice(0, SIGNATURE_LENGTH))) return undefined;
  return NOT_PLAIN.some((character) => text.includes(character)) ? undefined : text;
}
