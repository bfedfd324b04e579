// Makes a stream from a target and a mode.
import { type Change, prepareLayers } from "../PerlIO/catalog";
import { Context } from "../PerlIO/Context";
import type { Device } from "../PerlIO/Layer";
import { Unix } from "../PerlIO/layers/unix";
import type { LayerSpec } from "../PerlIO/layerString";
import { Stack } from "../PerlIO/Stack";
import { Stream } from "../PerlIO/Stream";
import { checkInteger, wrongType } from "../sys/arguments";
import { O_TRUNC } from "../sys/constants";
import { Descriptor } from "../sys/Descriptor";
import { lazily } from "../sys/lazily";
import { isPath, systemPath } from "../sys/paths";
import { isRef, type Ref } from "../sys/ref";
import { layersOf, overDescriptor } from "./defaultLayers";
import { Glob, STANDARD_NAMES, standardGlobs } from "./Glob";
import type { OpenMode } from "./modes";

const scalar = lazily(() => require("../PerlIO/layers/scalar") as typeof import("../PerlIO/layers/scalar"));

export interface OpenRequest {
  /** What the caller gave, except that a handle is given as its Glob. */
  target: unknown;
  mode: OpenMode;
  permissions?: number | undefined;
  /** In place of the layers that the mode names or the program prefers. */
  layers?: readonly LayerSpec[];
  /** Pushed last. */
  then?: Change;
  /** In place of the default layers, unless the mode names some. */
  inherited?: readonly Change[] | undefined;
  /** Is shown the descriptor before any layer is. */
  place?: (descriptor: Descriptor) => void;
}

/** A layer with a say in the opening. It calls `openBelow`, or assembles `changes`, itself first, on its own device. */
export interface Opener extends Change {
  open(request: OpenRequest, context: Context, changes: readonly Change[], openBelow: () => Stream): Stream;
}

/** Every check that needs no file is made before the file is touched. */
export function openStream(request: OpenRequest): Stream {
  const { target, mode } = request;
  if (mode.kind === "file" && isRef(target)) return openInMemory(target, request);
  const source = mode.kind === "dup" || mode.kind === "same" ? findSource(target) : undefined;
  const context = new Context(nameOf(source ?? target, mode), mode.access);
  const changes = changesFor(request, context, source);
  const openUnder = (end: number): Stream => {
    const at = changes.findLastIndex((change, index) => index < end && "open" in change);
    if (at >= 0) return (changes[at] as Opener).open(request, context, changes.slice(at), () => openUnder(at));
    return streamOver(descriptorFor(request, context.path, source), context, changes, request.place);
  };
  return openUnder(changes.length);
}

/** The layers of `stream`, as changes that give a bare descriptor the same. */
export function layersLike({ stack, context }: Stream, access = context.access): Change[] {
  return stack.named().flatMap(({ name, argument, utf8, repeat }) => {
    const [push, flag] = prepareLayers([{ name: name!, argument }, { name: utf8 ? "utf8" : "bytes" }], {
      ...context,
      access,
    });
    return [repeat ?? push, flag];
  });
}

/** A stream over a descriptor that the caller has a hold on, and hands over. */
export function streamOn(descriptor: Descriptor, mode: OpenMode, specs: readonly LayerSpec[] = []): Stream {
  const context = new Context(descriptor.name, mode.access);
  return streamOver(descriptor, context, overDescriptor(specs, mode.flags, context));
}

function streamOver(
  descriptor: Descriptor,
  context: Context,
  changes: readonly Change[],
  place?: OpenRequest["place"],
): Stream {
  const device = new Unix(context, descriptor);
  const { append, read } = context.access;
  return assemble(device, changes, () => {
    place?.(descriptor);
    if (append && (read || descriptor.shared)) device.startAtEnd();
    if (descriptor.fd === 0) descriptor.beforeRead = showPrompt;
  });
}

/** Closes the device if any step fails. */
export function assemble(device: Device, changes: readonly Change[], prepare?: () => void): Stream {
  const stack = new Stack(device);
  try {
    prepare?.();
    for (const change of changes) change(stack);
    return new Stream(stack);
  } catch (error) {
    for (const layer of stack.layers()) {
      try {
        layer.close();
      } catch {
        // The first error wins.
      }
    }
    device.descriptor?.child?.abandon();
    throw error;
  }
}

function showPrompt(): void {
  standardGlobs[1].flushUnasked();
}

function openInMemory(ref: Ref, { mode, layers, then }: OpenRequest): Stream {
  const { Scalar } = scalar();
  const context = new Context("in-memory file", mode.access);
  const changes = prepareLayers(layers ?? layersOf(mode, context.path), context);
  if (mode.flags & O_TRUNC || ref.value == null) ref.value = "";
  if (typeof ref.value !== "string") throw wrongType("ref.value", "a string", ref.value);
  if (mode.access.write && ref.utf8) ref.utf8 = false;
  return assemble(new Scalar(context, ref), then ? [...changes, then] : changes);
}

function changesFor(request: OpenRequest, context: Context, source: Stream | number | undefined): readonly Change[] {
  const { mode, then } = request;
  const named = mode.layers !== "";
  if (request.inherited && !named) return request.inherited;
  if (source instanceof Stream) {
    return [...layersLike(source, mode.access), ...(named ? prepareLayers(layersOf(mode, context.path), context) : [])];
  }
  const changes = overDescriptor(request.layers ?? layersOf(mode, context.path), mode.flags, context);
  return then ? [...changes, then] : changes;
}

function descriptorFor(request: OpenRequest, name: string, source: Stream | number | undefined): Descriptor {
  const { target, mode, permissions = 0o666 } = request;
  if (source !== undefined) return copyOf(source, mode.kind === "same", name);
  if (mode.kind === "command") {
    return (require("./commands") as typeof import("./commands")).startCommand(target, mode.access.write, name);
  }
  if (isPath(target)) return Descriptor.open(target, mode.flags, permissions);
  if (target == null && mode.access.read && mode.access.write) return Descriptor.temporary();
  throw wrongType("target", 'a path or a Ref (or undefined with "+>")', target);
}

function copyOf(source: Stream | number, same: boolean, name: string): Descriptor {
  if (typeof source === "number") return same ? Descriptor.adopt(source, name) : Descriptor.duplicate(source, name);
  const original = source.descriptorFor("dup");
  source.synchronize();
  original.shared = true;
  const copy = same ? new Descriptor(original.fd, name) : Descriptor.duplicate(original.fd, name);
  copy.nonBlocking = original.nonBlocking;
  return copy;
}

function findSource(target: unknown): Stream | number {
  const glob =
    typeof target === "string" ? (standardGlobs[STANDARD_NAMES.indexOf(target)] as Glob | undefined) : target;
  if (glob instanceof Glob) return glob.open("dup");
  if (typeof target === "number") return checkInteger("descriptor", target);
  if (typeof target === "string" && /^\d{1,15}$/.test(target)) return Number(target);
  throw wrongType("target", 'a handle, a descriptor, "STDIN", "STDOUT" or "STDERR"', target);
}

function nameOf(target: unknown, mode: OpenMode): string {
  if (typeof target === "string") return target;
  if (target instanceof Stream) return target.context.path;
  if (typeof target === "number") return `descriptor ${target}`;
  if (mode.kind === "command" && Array.isArray(target)) return target.join(" ");
  return isPath(target) ? systemPath(target).toString() : "temporary file";
}
