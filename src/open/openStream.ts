// A target and a parsed mode become a stream: check the layers, get the device, assemble.
import { Context } from "../PerlIO/Context";
import type { LayerSpec } from "../PerlIO/layerString";
import type { Stream } from "../PerlIO/Stream";
import type { Descriptor } from "../sys/Descriptor";
import { assemble, assembleOver } from "./assemble";
import { overDescriptor } from "./defaultLayers";
import { accessOf, descriptorFor, isInMemory, memoryFor, nameOf } from "./devices";
import { checkLayers } from "./layers";
import type { OpenMode } from "./modes";
import type { Opener, OpenRequest } from "./request";

/** Every check that needs no file is made before the file is touched. */
export function openStream(request: OpenRequest): Stream {
  const context = new Context(nameOf(request), accessOf(request));
  const changes = checkLayers(request, context);
  if (isInMemory(request)) return assemble(memoryFor(request, context), changes);

  const openUnder = (end: number): Stream => {
    const at = changes.findLastIndex((change, index) => index < end && "open" in change);
    if (at >= 0) return (changes[at] as Opener).open(request, context, changes.slice(at), () => openUnder(at));
    return assembleOver(descriptorFor(request, context.path), context, changes, request.place);
  };
  return openUnder(changes.length);
}

/** A stream over a descriptor that the caller has a hold on, and hands over. */
export function streamOn(descriptor: Descriptor, mode: OpenMode, specs: readonly LayerSpec[] = []): Stream {
  const context = new Context(descriptor.name, mode.access);
  return assembleOver(descriptor, context, overDescriptor(specs, mode.flags, context));
}
