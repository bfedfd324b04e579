// What editText does between reading the old bytes and writing the new ones.
import { isUtf8 } from "node:buffer";
import type { Codec } from "../Encode/codec";
import { markOf } from "../detect/marks";
import type { LineEnd } from "../detect/lines";
import { checkString } from "../base/arguments";
import { binaryKind } from "../detect/signatures";
import type { TextOptions } from "../open/textOptions";
import { SIGNATURE_LENGTH } from "../detect/evidence";
import { withAdviceFor } from "./advice";
import { decodeText } from "./decodeText";
import { encodeText } from "./encodeText";
import { splice } from "./splice";

/** A file that is being edited. */
export interface Draft {
  /** What `edit` is given. */
  readonly text: string;
  /** The file's new bytes for what `edit` returned, or `undefined` if they are the old ones. */
  bytesFor(edited: unknown): Buffer | undefined;
}

export class TextEditor {
  /** Throws for an option that could damage the text. `path` is for errors. */
  constructor(
    private readonly path: string,
    private readonly options: TextOptions,
  ) {
    if (options.encoding === "detect") {
      throw new TypeError('editText refuses encoding "detect", since a wrong guess would damage the file; name one');
    }
    if (options.invalid === "replace") {
      throw new TypeError('editText refuses invalid: "replace", since what it replaced would be lost');
    }
  }

  /** Throws for bytes that cannot be decoded. */
  open(old: Buffer): Draft {
    const { path, options } = this;
    const literally = { ...options, newline: "keep" } as const;
    const { text: before, decoding } = advising(() => {
      if (Array.isArray(options.encoding)) refuseBinary(old, path);
      return decodeText(old, literally, path);
    });
    const ending = endingToHide(before, options);

    const encode = (after: string): Buffer => {
      if (old.length === 0) return encodeText(after, literally, path);
      const { codec, bom } = decoding.format();
      const origin = bom ? markOf(codec).length : 0;
      const vet = (text: string): void => void decoding.vet(withoutCarriedOver(text, before, codec));
      return splice({ codec, bytes: old, origin, text: before }, after, vet);
    };
    return {
      text: ending ? before.replaceAll(ending, "\n") : before,
      bytesFor(edited) {
        const text = checkString("the result of edit", edited);
        const after = ending ? text.replace(/\r?\n/g, ending) : text;
        const bytes = after === before ? old : advising(() => encode(after));
        return bytes.equals(old) ? undefined : bytes;
      },
    };
  }
}

function advising<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw withAdviceFor("editText", error);
  }
}

/** The last encoding of a list often decodes any bytes. `"detect"` throws for a binary file, and says what it is. */
function refuseBinary(bytes: Buffer, path: string): void {
  if (isUtf8(bytes)) return;
  const { Sample } = require("../detect/Sample") as typeof import("../detect/Sample");
  const seemsBinary =
    binaryKind(bytes.toString("latin1", 0, SIGNATURE_LENGTH)) || new Sample(0).run(() => [bytes]).isBinary;
  if (seemsBinary) decodeText(bytes, { encoding: "detect" }, path);
}

/** The line end that `edit` sees as "\n": the only kind in the text, or the option's in a text that has none. */
function endingToHide(text: string, { newline }: TextOptions): Exclude<LineEnd, "\n"> | undefined {
  if (newline === "keep") return undefined;
  const [hasCR, hasLF] = [text.includes("\r"), text.includes("\n")];
  if (hasCR && hasLF) return /\r(?!\n)|(?<!\r)\n/.test(text) ? undefined : "\r\n";
  if (hasCR || hasLF) return hasCR ? "\r" : undefined;
  return newline === "\r\n" || newline === "\r" ? newline : undefined;
}

/** A label such as `shift_jis` reads more than it writes. What the file holds already may be written in it again. */
function withoutCarriedOver(text: string, old: string, codec: Codec): string {
  if (!codec.writesAs) return text;
  const held = new Set(old);
  return text.replace(/[^\0-\x7f]/gu, (character) =>
    held.has(character) && codec.encode(character, 0, 0).end > 0 ? "" : character,
  );
}
