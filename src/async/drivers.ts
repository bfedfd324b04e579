// Gives a stream its driver.
import { Unix } from "../PerlIO/layers/unix";
import type { Stream } from "../PerlIO/Stream";
import { channelOver } from "./channels/channelOver";
import { LAST_STANDARD } from "../sys/holds";
import { DeferredPort } from "./DeferredPort";
import { Driver } from "./Driver";

const drivers = new WeakMap<Stream, Driver>();

export function drive(stream: Stream, port: DeferredPort | undefined): Driver {
  const driver = new Driver(stream, port);
  drivers.set(stream, driver);
  return driver;
}

/** The driver of `stream`. That of a synchronous handle is made at its first use, and the handle's own methods still work. */
export function driverOf(stream: Stream): Driver {
  return drivers.get(stream) ?? drive(stream, deferPort(stream));
}

function deferPort({ stack, context }: Stream): DeferredPort | undefined {
  const { device } = stack;
  if (!(device instanceof Unix)) return undefined;
  const descriptor = device.descriptor!;
  const isPipe = descriptor.kind === "pipe" || descriptor.kind === "socket";
  // Node writes to a standard file or terminal at once too, and the two must stay in order.
  if (descriptor.fd <= LAST_STANDARD && context.access.write && !isPipe) return undefined;
  const position = device.tell(device.input.length) - device.backlog;
  const port = new DeferredPort(context, channelOver(descriptor), descriptor, position, () => descriptor);
  device.port = port;
  return port;
}
