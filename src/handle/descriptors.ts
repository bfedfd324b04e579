// The calls that deal with a handle's descriptor itself.
import { checkInteger } from "../sys/arguments";
import { isBytes } from "../sys/strings";
import type { Glob } from "./Glob";

export function fileno(glob: Glob): number | undefined {
  if (!glob.isOpen()) return undefined;
  const { stack } = glob.open("fileno");
  // Whoever has the number can move the offset.
  if (stack.device.descriptor) stack.device.descriptor.shared = true;
  return stack.fileno();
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
    stream.descriptorFor(syscall).control(syscall, request, argument),
  );
}
