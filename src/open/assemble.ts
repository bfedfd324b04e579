// A device and its layers become a stream.
import type { Context } from "../PerlIO/Context";
import type { Device } from "../PerlIO/Layer";
import { Unix } from "../PerlIO/layers/unix";
import { type Change, Stack } from "../PerlIO/Stack";
import { Stream } from "../PerlIO/Stream";
import type { Descriptor } from "../sys/Descriptor";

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

/** The same with a descriptor as the device. `place` is shown it before any layer is. */
export function assembleOver(
  descriptor: Descriptor,
  context: Context,
  changes: readonly Change[],
  place?: (descriptor: Descriptor) => void,
): Stream {
  const device = new Unix(context, descriptor, descriptor);
  const { append, read, write } = context.access;
  return assemble(device, changes, () => {
    place?.(descriptor);
    // A file that was opened by name is not shared, and is never a socket. Asking that first saves an `fstat`.
    if (read && write && descriptor.shared && descriptor.kind === "socket") context.isDuplex = true;
    if (append && (read || descriptor.shared)) device.startAtEnd();
  });
}
