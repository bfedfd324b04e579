// Which streams can be read from the middle.
import { IOError } from "../../base/errors";
import type { Layer } from "../Layer";
import type { Stream } from "../Stream";

const GZIP_MAGIC = "\x1f\x8b";

/** The layer whose bytes are the file's, under all that decodes them. Throws ESPIPE if there is none, or NotYet. */
export function lowestLayerOf(stream: Stream): Layer {
  const { stack } = stream;
  if (!stack.device.reread(0)) throw refusal(stream, "it is not a regular file");
  let lowest: Layer = stack.device;
  for (const layer of stack.named()) {
    if (layer.name === "via") throw refusal(stream, "a :via layer must be read from the start");
    if (layer.name !== "gzip") continue;
    if (layer.argument !== "autopop" || startsAsGzip(lowest)) {
      throw refusal(stream, "gzip data must be read from the start");
    }
    lowest = layer;
  }
  return lowest;
}

export function refusal({ context }: Stream, why: string): IOError {
  const reason = `cannot find a line by its offset: ${why} (ESPIPE)`;
  return new IOError("ESPIPE", "lseek", { path: context.path, reason });
}

function startsAsGzip(layer: Layer): boolean {
  const [head] = layer.reread(0)!;
  return head?.toString("latin1", 0, GZIP_MAGIC.length) === GZIP_MAGIC;
}
