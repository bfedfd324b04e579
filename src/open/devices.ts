// What each kind of target is called, and how it is got.
import type { Access, Context } from "../PerlIO/Context";
import type { Device } from "../PerlIO/Layer";
import { Stream } from "../PerlIO/Stream";
import { wrongType } from "../base/arguments";
import { O_APPEND, O_TRUNC } from "../sys/constants";
import { Descriptor, mayWaitToOpen } from "../sys/Descriptor";
import { IOError } from "../base/errors";
import { lazily } from "../base/lazily";
import { isPath, nameInErrors, systemPath } from "../sys/paths";
import { isRef, type Ref } from "../base/ref";
import { isCopy } from "./modes";
import type { OpenRequest } from "./request";
import { activeWatcher, continuing, runHandlersIfSafe } from "../sys/interruptions";

const scalar = lazily(() => require("../PerlIO/layers/scalar") as typeof import("../PerlIO/layers/scalar"));
const temporary = lazily(() => require("../files/temporary") as typeof import("../files/temporary"));
const commands = lazily(() => require("./commands") as typeof import("./commands"));

export function isInMemory({ target, mode }: OpenRequest): boolean {
  return target instanceof Stream ? target.stack.device.name === "scalar" : mode.kind === "file" && isRef(target);
}

/** A copy of a file in memory can do no more than the original, as is so with a descriptor. */
export function accessOf(request: OpenRequest): Access {
  const { target, mode } = request;
  if (!(target instanceof Stream && isInMemory(request))) return mode.access;
  const { read, write, append } = target.context.access;
  return { read: read && mode.access.read, write: write && mode.access.write, append };
}

/** What errors and warnings call the target. */
export function nameOf(request: OpenRequest): string {
  const { target, mode } = request;
  if (typeof target === "string") return target;
  if (isInMemory(request)) return "in-memory file";
  if (target instanceof Stream) return target.context.path;
  if (typeof target === "number") return `descriptor ${target}`;
  if (mode.kind === "command" && Array.isArray(target)) return commands().nameOfCommand(target);
  return isPath(target) ? nameInErrors(systemPath(target)) : "temporary file";
}

export function memoryFor({ target, mode }: OpenRequest, context: Context): Device {
  const { Scalar } = scalar();
  if (target instanceof Stream) {
    target.synchronize();
    return (target.stack.device as InstanceType<typeof Scalar>).copy(context);
  }
  let ref = target as Ref;
  if (mode.access.write && !canChange(ref)) throw new IOError("EACCES", "open", { path: context.path });
  if ((mode.flags & O_TRUNC || ref.value == null) && !Reflect.set(ref, "value", "")) ref = { value: "" };
  if (typeof ref.value !== "string") throw wrongType("ref.value", "a string", ref.value);
  if (mode.access.write && ref.utf8) ref.utf8 = false;
  return new Scalar(context, ref);
}

function canChange(ref: object | null): boolean {
  const property = ref && Object.getOwnPropertyDescriptor(ref, "value");
  if (property) return property.writable ?? property.set !== undefined;
  return ref === null || canChange(Object.getPrototypeOf(ref) as object | null);
}

export function descriptorFor(request: OpenRequest, name: string): Descriptor {
  const { target, mode, permissions = 0o666 } = request;
  if (mode.kind === "file") runHandlersBeforeOpen(target, mode.flags);
  if (isCopy(mode)) return copyOf(target as Stream | number, mode.kind === "same", name);
  if (mode.kind === "command") return request.startCommand?.() ?? commands().startCommand(target, mode.access.write);
  if (isPath(target)) return Descriptor.open(target, mode.flags, permissions);
  if (target == null && mode.access.read && mode.access.write) return temporary().openUnnamed(mode.flags & O_APPEND);
  throw wrongType("target", 'a path or a Ref (or undefined with "+>")', target);
}

/**
 * Runs the handlers of pending signals, unless the open may wait for a FIFO. That open runs them itself, so that it can
 * fail with EINTR instead of waiting.
 */
function runHandlersBeforeOpen(target: unknown, flags: number): void {
  if (!activeWatcher()?.hasPending()) return;
  if (isPath(target) && mayWaitToOpen(systemPath(target), flags)) return;
  runHandlersIfSafe();
}

function copyOf(source: Stream | number, same: boolean, name: string): Descriptor {
  if (typeof source === "number") return same ? Descriptor.adopt(source, name) : Descriptor.duplicate(source, name);
  continuing(() => source.synchronize());
  // A signal handler may have closed it.
  if (source.closed) throw new IOError("EBADF", "dup", { path: name });
  const original = source.descriptorFor("dup");
  original.shared = true;
  const copy = same ? new Descriptor(original.fd, name) : Descriptor.duplicate(original.fd, name);
  copy.nonBlocking = original.nonBlocking;
  copy.lock = original.lock && "file";
  original.transport?.serveCopy(copy);
  return copy;
}
