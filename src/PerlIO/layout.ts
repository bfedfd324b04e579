import type { Codec } from "../Encode/codec";
import { latin1 } from "../Encode/codecs/latin1";
import { Decoding } from "./Decoding";
import { LineEnds } from "./LineEnds";
import type { Stack } from "./Stack";
import { Newlines } from "./text/Newlines";

/** How the text that a stack gives lies in the bytes of its file. */
export interface Layout {
  codec: Codec;
  /** The offset at which the text starts. It is not 0 if `:text` was pushed after a header. */
  origin: number;
  lineEnds: LineEnds;
}

/** Makes `:text` choose its encoding, if it has not done so. Nothing is consumed. It may throw NotYet. */
export function layoutOf(stack: Stack): Layout {
  const layers = [stack.front, ...stack.layers()];
  const decoding = layers.findLast((layer): layer is Decoding => layer instanceof Decoding && layer.unit === "text");
  const { codec, origin } = decoding?.encoding() ?? { codec: latin1, origin: 0 };
  const endsAtCr = layers.some((layer) => layer instanceof Newlines);
  return { codec, origin, lineEnds: new LineEnds(codec, endsAtCr) };
}
