// Makes an asynchronous handle from a far end and its layers.
import { DeferredPort } from "../async/DeferredPort";
import { drive } from "../async/drivers";
import { assemble } from "../open/assemble";
import type { Context } from "../PerlIO/Context";
import { pushPerlio } from "../PerlIO/layers/perlio";
import { type Port, Unix } from "../PerlIO/layers/unix";
import type { Change } from "../PerlIO/Stack";
import type { Stream } from "../PerlIO/Stream";
import { Descriptor } from "../sys/Descriptor";
import { AsyncFile, connectionOf } from "./AsyncFile";
import { restacking } from "./layers";
import type { FarEnd } from "./targets";

/** Closes the far end if any step fails. */
export async function connect(
  end: FarEnd,
  context: Context,
  changes: readonly Change[],
  signal?: AbortSignal,
  maxBytes?: number,
): Promise<AsyncFile> {
  context.isDuplex = context.access.read && context.access.write && hasIndependentDirections(end);
  const port: DeferredPort = new DeferredPort(context, end.channel, end.descriptor, 0, () => blockingPort(stream, end));
  const device = new Unix(context, end.descriptor, port);
  const stream = assemble(device, [pushPerlio]);
  const driver = drive(stream, port);
  const file = new AsyncFile(driver);
  connectionOf(file).openedName = end.openedName;
  try {
    connectionOf(file).obey(signal);
    if (context.access.append && context.access.read) await driver.call(() => device.startAtEnd());
    await driver.call(restacking(driver, changes, maxBytes));
    // The peer of a socket usually waits for each message before it answers.
    if (context.isDuplex && !end.descriptor) file.autoflush(true);
    return file;
  } catch (error) {
    port.refuse(error);
    await file.close().catch(() => {});
    throw error;
  }
}

function hasIndependentDirections({ descriptor }: FarEnd): boolean {
  return !descriptor || descriptor.kind === "pipe" || descriptor.kind === "socket" || descriptor.isTerminal;
}

/**
 * The port for a caller that blocks, if that is allowed. Only the exit may block on another process: at any other time,
 * that process may be waiting for this event loop.
 */
function blockingPort({ stack, exiting }: Stream, { standard }: FarEnd): Pick<Port, "read" | "write"> | undefined {
  const { descriptor } = stack.device;
  if (descriptor) return descriptor.seekable || exiting ? descriptor : undefined;
  if (!exiting || standard?.fd === undefined || standard.writableLength > 0) return undefined;
  return new Descriptor(standard.fd, "standard output");
}
