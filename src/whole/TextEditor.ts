// What editText does between reading the old bytes and writing the new ones.
import type { Codec } from "../Encode/codec";
import { Context } from "../PerlIO/Context";
import { markOf } from "../PerlIO/Detecting";
import { textDecodingOf } from "../PerlIO/layers/text";
import { readRecord } from "../PerlIO/records";
import type { LineEnd } from "../PerlIO/text/lines";
import { checkString } from "../base/arguments";
import { assemble } from "../open/assemble";
import { READING } from "../open/modes";
import { changeFor, type TextOptions } from "../open/textOptions";
import { Bytes } from "./Bytes";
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
  private readonly options: TextOptions;

  /** Throws for a bad option. `path` is for errors. */
  constructor(
    private readonly path: string,
    options: TextOptions,
  ) {
    changeFor(options, path);
    if (options.encoding === "detect") {
      throw new TypeError('editText refuses encoding "detect", since a wrong guess would damage the file; name one');
    }
    if (options.invalid === "replace") {
      throw new TypeError('editText refuses invalid: "replace", since what it replaced would be lost');
    }
    this.options = { ...options };
  }

  /** Throws for bytes that cannot be decoded. */
  open(old: Buffer): Draft {
    const { path, options } = this;
    const device = new Bytes(new Context(path, READING.access), old);
    const stream = assemble(device, [changeFor({ ...options, newline: "keep" }, path)]);
    const before = readRecord(stream.reader, undefined, Infinity) ?? "";
    const decoding = textDecodingOf(stream.stack);
    const ending = endingToHide(before, options);

    const encode = (after: string): Buffer => {
      if (old.length === 0) return encodeText(after, { ...options, newline: "keep" }, path);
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
        const bytes = after === before ? old : encode(after);
        return bytes.equals(old) ? undefined : bytes;
      },
    };
  }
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
