// The calls that deal with a handle's descriptor itself.
import { checkInteger } from "../base/arguments";
import { isBytes } from "../base/strings";
import type { Glob } from "./Glob";
import { failingOnSignal } from "../sys/interruptions";

export function fileno(glob: Glob): number | undefined {
  if (!glob.isOpen()) return undefined;
  const { stack } = glob.open("fileno");
  stack.device.descriptor?.reveal();
  return stack.fileno();
}

export function pid(glob: Glob): number | undefined {
  const child = glob.isOpen() ? glob.stream!.stack.device.descriptor?.child : undefined;
  if (child) child.isKnown = true;
  return child?.pid;
}

export function control(
  glob: Glob,
  syscall: "fcntl" | "ioctl",
  request: number,
  argument: number | Uint8Array,
): number | undefined {
  checkInteger("operation", request);
  if (!isBytes(argument)) checkInteger("argument", argument);
  return glob.attempt(syscall, undefined, (stream) =>
    failingOnSignal(syscall, stream.context.path, () =>
      stream.descriptorFor(syscall).control(syscall, request, argument),
    ),
  );
}
