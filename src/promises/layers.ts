// The layers of an asynchronous handle.
import type { Driver } from "../async/Driver";
import { prepareLayers } from "../PerlIO/catalog";
import type { Context } from "../PerlIO/Context";
import { parseLayers } from "../PerlIO/layerString";
import type { Change } from "../PerlIO/Stack";
import { IOError } from "../base/errors";

const SYNCHRONOUS = ["via", "mmap", "stdio"];

/** Throws for an invalid layer, and for one that would block the event loop. */
export function checkLayers(layers: string, context: Pick<Context, "path" | "access">): Change[] {
  const specs = parseLayers(layers, context.path);
  const refused = specs.find(({ name }) => SYNCHRONOUS.includes(name));
  if (!refused) return prepareLayers(specs, context);
  const reason = `:${refused.name} makes its calls synchronously, so "perlio/promises" cannot use it; "perlio" can`;
  throw new IOError("ENOTSUP", "open", { path: context.path, reason });
}

/** A step for the driver that makes each change once, however often it is run, and then limits reading to `maxBytes`. */
export function restacking({ stream }: Driver, changes: readonly Change[], maxBytes?: number): () => void {
  const left = [...changes];
  const makeRemaining: Change = (stack) => {
    for (; left.length > 0; left.shift()) left[0](stack);
  };
  return () => {
    stream.restack([makeRemaining]);
    stream.limitReading(maxBytes);
  };
}
