// Which layers an open gets.
import { prepareLayers } from "../PerlIO/catalog";
import type { Context } from "../PerlIO/Context";
import type { Change } from "../PerlIO/Stack";
import { Stream } from "../PerlIO/Stream";
import { layersOf, overDescriptor } from "./defaultLayers";
import { isInMemory } from "./devices";
import type { OpenRequest } from "./request";

/** What to push on the bare device. Throws for a layer that is no good. */
export function checkLayers(request: OpenRequest, context: Context): readonly Change[] {
  const { target, mode, inherited, then } = request;
  const named = mode.layers !== "";
  if (inherited && !named && !isInMemory(request)) return inherited;
  if (target instanceof Stream) {
    return [...layersLike(target, mode.access), ...(named ? prepareLayers(layersOf(mode, context.path), context) : [])];
  }
  const specs = request.layers ?? layersOf(mode, context.path);
  const changes = isInMemory(request) ? prepareLayers(specs, context) : overDescriptor(specs, mode.flags, context);
  return then ? [...changes, then] : changes;
}

/** The layers of `stream`, as changes that give a bare descriptor the same. */
export function layersLike({ stack, context }: Stream, access = context.access): Change[] {
  return stack.named().flatMap(({ name, argument, utf8, repeat }) => {
    const specs = [{ name: name!, argument }, { name: utf8 ? "utf8" : "bytes" }];
    const [push, flag] = prepareLayers(specs, { path: context.path, access });
    return [repeat ?? push, flag];
  });
}
