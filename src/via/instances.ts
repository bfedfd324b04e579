// Makes the object of a custom layer, and lets it take part in the opening of the file.
import type { Context } from "../PerlIO/Context";
import { Scalar } from "../PerlIO/layers/scalar";
import { asBuffers, type Stack } from "../PerlIO/Stack";
import { O_CREAT, O_TRUNC } from "../sys/constants";
import { IOError } from "../base/errors";
import { isPath } from "../sys/paths";
import type { File } from "../IO/File";
import type { OpenMode } from "../open/modes";
import { assemble } from "../open/assemble";
import type { Opener, OpenRequest } from "../open/request";
import { Underside } from "./Underside";
import { isFailure, Via } from "./Via";
import type { ViaClass, ViaLayer } from "./ViaLayer";

/** An object whose PUSHED has been called. */
interface Instance {
  methods: ViaLayer;
  underside: Underside;
  /** What it printed before there was a file. */
  head: string;
}

/** The device under a class that has opened its own file. Like an adapter, it has no name. */
class NoFile extends Scalar {
  override name = undefined;

  constructor(context: Context) {
    super(context, { value: "" });
  }

  override write(): void {
    throw new IOError("EBADF", "write", { path: this.context.path });
  }
}

/**
 * The change for `:via(name)`. PUSHED is called before an open that would make or empty a file, so that a refusal harms
 * nothing, and before one that the class may do itself. Otherwise it is called afterwards, and can read.
 */
export function viaOpener(name: string, layerClass: ViaClass): Opener {
  let early: Instance | undefined;

  function push(stack: Stack): void {
    const made = early;
    early = undefined;
    pushVia(stack, name, made ?? layerClass);
  }

  const open: Opener["open"] = (request, context, changes, openBelow) => {
    if (!(request.mode.flags & (O_CREAT | O_TRUNC)) && !mayOpen(layerClass)) return openBelow();
    const head = { value: "" };
    const underside = new Underside(context.path);
    const standIn = new Scalar(context, head);
    underside.attach(standIn, standIn);
    const methods = instantiate(name, layerClass, modeName(context, request.mode), underside);
    underside.detach();
    early = { methods, underside, head: head.value };
    try {
      const opened = underside.call("open", (fh) => openByClass(methods, request, context, fh));
      if (opened === BELOW) return openBelow();
      if (!opened || isFailure(opened)) throw underside.refusal("open", "EIO", `:via(${name}) could not open it`);
      if (typeof opened === "object") early.methods = opened;
      return assemble(new NoFile(context), changes);
    } catch (error) {
      if (early) abandon(early);
      throw error;
    }
  };
  return Object.assign(push, { open });
}

function pushVia(stack: Stack, name: string, source: Instance | ViaClass): void {
  const { device } = stack;
  let instance!: Instance;
  stack.push((top) => {
    const below = asBuffers(top);
    if (below !== top) below.utf8 = top.utf8;
    const underside = "underside" in source ? source.underside : new Underside(device.context.path);
    if (device.name !== undefined) underside.attach(device, below);
    instance =
      "underside" in source
        ? source
        : { methods: instantiate(name, source, modeName(device.context), underside), underside, head: "" };
    return new Via(stack, below, instance.methods, underside, name);
  });
  const { methods, underside, head } = instance;
  stack.top.utf8 = underside.call("open", (fh) => {
    if (head !== "") fh.write(head);
    return Boolean(methods.UTF8?.(underside.movesText, fh));
  });
  // The handle has not started to write, so a seek or a read would not flush what the class has printed.
  device.flush();
}

function instantiate(name: string, layerClass: ViaClass, mode: string, underside: Underside): ViaLayer {
  try {
    const made = underside.call("open", (fh) => {
      if ("PUSHED" in layerClass) return layerClass.PUSHED(mode, fh);
      const methods = new layerClass();
      return isFailure(methods.PUSHED?.(mode, fh)) ? -1 : methods;
    });
    if (made && (typeof made === "object" || typeof made === "function")) return made;
    throw underside.refusal("open", "EINVAL", `:via(${name}) refuses the mode "${mode}"`);
  } catch (error) {
    underside.detach();
    throw error;
  }
}

function abandon({ methods, underside }: Instance): void {
  try {
    underside.call("open", (fh) => methods.POPPED?.(fh));
  } finally {
    underside.close();
  }
}

function mayOpen(layerClass: ViaClass): boolean {
  const owners = [layerClass, (layerClass as { prototype?: object }).prototype ?? {}];
  return owners.some((owner) => "OPEN" in owner || "FDOPEN" in owner || "SYSOPEN" in owner);
}

const BELOW = Symbol("the layers below open the file");

function openByClass(methods: ViaLayer, request: OpenRequest, context: Context, fh: File): unknown {
  const { target, mode, permissions = 0o666 } = request;
  if (mode.kind === "same" && typeof target === "number" && methods.FDOPEN) return methods.FDOPEN(target, fh);
  if (mode.kind !== "file" || !isPath(target)) return BELOW;
  if (mode.numeric) return methods.SYSOPEN ? methods.SYSOPEN(context.path, mode.flags, permissions, fh) : BELOW;
  return methods.OPEN ? methods.OPEN(context.path, modeName(context, mode), fh) : BELOW;
}

/** As `fopen` spells it. */
function modeName({ access }: Context, mode?: OpenMode): string {
  const truncates = mode !== undefined && (mode.flags & O_TRUNC) !== 0;
  const letter = access.append ? "a" : access.read && !truncates ? "r" : "w";
  return access.read && access.write ? `${letter}+` : letter;
}
