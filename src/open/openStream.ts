// A target and a parsed mode become a stream: check the layers, get the device, assemble.
import { Context } from "../PerlIO/Context";
import type { LayerSpec } from "../PerlIO/layerString";
import type { Change } from "../PerlIO/Stack";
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

  return openUnder(changes.length, request, context, changes);
}

/** Leaves the opening to the last layer before `end` that has a say in it, if there is one. */
function openUnder(end: number, request: OpenRequest, context: Context, changes: readonly Change[]): Stream {
  let at = end - 1;
  while (at >= 0 && !("open" in changes[at])) at--;
  if (at < 0) return assembleOver(descriptorFor(request, context.path), context, changes, request.place);
  const openBelow = (): Stream => openUnder(at, request, context, changes);
  return (changes[at] as Opener).open(request, context, changes.slice(at), openBelow);
}

/** A stream over a descriptor that the caller has a hold on, and hands over. */
export function streamOn(descriptor: Descriptor, mode: OpenMode, specs: readonly LayerSpec[] = []): Stream {
  const context = new Context(descriptor.name, mode.access);
  return assembleOver(descriptor, context, overDescriptor(specs, mode.flags, context));
}
