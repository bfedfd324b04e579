// What each kind of target is called, and how it is got.
import type { Context } from "../PerlIO/Context";
import type { Device } from "../PerlIO/Layer";
import { Stream } from "../PerlIO/Stream";
import { wrongType } from "../sys/arguments";
import { O_TRUNC } from "../sys/constants";
import { Descriptor } from "../sys/Descriptor";
import { lazily } from "../sys/lazily";
import { isPath, systemPath } from "../sys/paths";
import { isRef, type Ref } from "../sys/ref";
import { isCopy } from "./modes";
import type { OpenRequest } from "./request";

const scalar = lazily(() => require("../PerlIO/layers/scalar") as typeof import("../PerlIO/layers/scalar"));
const commands = lazily(() => require("./commands") as typeof import("./commands"));

export function isInMemory({ target, mode }: OpenRequest): boolean {
  return mode.kind === "file" && isRef(target);
}

/** What errors and warnings call the target. */
export function nameOf(request: OpenRequest): string {
  const { target, mode } = request;
  if (typeof target === "string") return target;
  if (isInMemory(request)) return "in-memory file";
  if (target instanceof Stream) return target.context.path;
  if (typeof target === "number") return `descriptor ${target}`;
  if (mode.kind === "command" && Array.isArray(target)) return target.join(" ");
  return isPath(target) ? systemPath(target).toString() : "temporary file";
}

export function memoryFor({ target, mode }: OpenRequest, context: Context): Device {
  const { Scalar } = scalar();
  const ref = target as Ref;
  if (mode.flags & O_TRUNC || ref.value == null) ref.value = "";
  if (typeof ref.value !== "string") throw wrongType("ref.value", "a string", ref.value);
  if (mode.access.write && ref.utf8) ref.utf8 = false;
  return new Scalar(context, ref);
}

export function descriptorFor({ target, mode, permissions = 0o666 }: OpenRequest, name: string): Descriptor {
  if (isCopy(mode)) return copyOf(target as Stream | number, mode.kind === "same", name);
  if (mode.kind === "command") return commands().startCommand(target, mode.access.write, name);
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
