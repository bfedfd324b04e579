import type { Codec } from "../../Encode/codec";
import { Decoding } from "../Decoding";
import { findByMark } from "../../detect/marks";
import { Detecting } from "../Detecting";
import type { Layer } from "../Layer";

/** Plain UTF-16 and UTF-32, whose byte order is in the mark. */
class ByteOrdered extends Detecting {
  constructor(
    below: Layer<Buffer>,
    private readonly orders: readonly Codec[],
  ) {
    super(below, orders[0], true);
  }

  protected choose(head: Buffer, last: boolean): Codec | "more" {
    return findByMark(head, last, this.orders) ?? this.orders[0];
  }
}

/** `:encoding(NAME)`. */
export function encodingLayer(below: Layer<Buffer>, codec: Codec): Layer<string> {
  const layer = codec.byteOrders ? new ByteOrdered(below, codec.byteOrders) : new Decoding(below, codec, "text");
  layer.name = "encoding";
  layer.argument = codec.name;
  layer.utf8 = true;
  return layer;
}
