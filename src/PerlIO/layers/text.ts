// `:text`: decoding that finds the encoding and refuses bad bytes, under line ends of any kind.
import type { Codec } from "../../Encode/codec";
import type { Layer } from "../Layer";
import { asBuffers, type Stack } from "../Stack";
import { Newlines } from "../text/Newlines";
import { TextDecoding } from "../text/TextDecoding";

export interface TextSettings {
  /** The candidates. Without any, the file decides. */
  codecs?: readonly Codec[] | undefined;
  newline?: "keep" | "\n" | "\r\n";
  bom?: boolean | undefined;
  replaces?: boolean;
}

export function pushText(stack: Stack, settings: TextSettings): void {
  const { codecs, bom, replaces = false, newline = "\n" } = settings;
  stack.push((top) => {
    const decoding = new TextDecoding(asBuffers(top), codecs, bom, replaces);
    const layer: Layer = newline === "keep" ? decoding : new Newlines(decoding, newline);
    layer.name = "text";
    layer.utf8 = true;
    layer.repeat = (copy) => pushText(copy, settings);
    return layer;
  });
}
