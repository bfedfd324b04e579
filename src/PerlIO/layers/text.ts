// `:text`: decoding that finds the encoding and refuses bad bytes, under line ends of any kind.
import { IOError } from "../../base/errors";
import type { Layer } from "../Layer";
import { asBuffers, type Stack } from "../Stack";
import { Newlines } from "../text/Newlines";
import { TextDecoding, type TextSettings } from "../text/TextDecoding";

export type { TextSettings };

export function pushText(stack: Stack, settings: TextSettings): void {
  stack.push((top) => {
    const decoding = new TextDecoding(asBuffers(top), settings);
    const layer: Layer = settings.newline === "keep" ? decoding : new Newlines(decoding, () => decoding.ending);
    layer.name = "text";
    layer.utf8 = true;
    layer.repeat = (copy) => pushText(copy, settings);
    return layer;
  });
}

/** The decoding of the uppermost `:text`. Throws if there is none. */
export function textDecodingOf(stack: Stack): TextDecoding {
  const decoding = stack.layers().find((layer) => layer instanceof TextDecoding);
  if (decoding) return decoding;
  const reason = "it has no text format, since it is not under the :text layer";
  throw new IOError("EINVAL", "textFormat", { path: stack.device.context.path, reason });
}
