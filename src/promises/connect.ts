// A far end and its layers become an asynchronous handle.
import { DeferredPort } from "../async/DeferredPort";
import { drive } from "../async/drivers";
import { isTurnDue } from "../async/turns";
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
): Promise<AsyncFile> {
  const port: DeferredPort = new DeferredPort(context, end.channel, end.descriptor, 0, () => directly(end, stream));
  const device = new Unix(context, end.descriptor, port);
  const stream = assemble(device, [pushPerlio]);
  const driver = drive(stream, port);
  // A quick pipe, or gzip, may take any amount without a wait. The clock is read only when the buffer has been emptied.
  stream.writer.onWaiting = () => (driver.owesTurn = isTurnDue());
  const file = new AsyncFile(driver);
  try {
    connectionOf(file).obey(signal);
    if (context.access.append && context.access.read) await driver.call(() => device.startAtEnd());
    await driver.call(restacking(driver, changes));
    return file;
  } catch (error) {
    port.refuse(error);
    await file.close().catch(() => {});
    throw error;
  }
}

/** For a caller that waits. Only the exit may wait for another process, since the reader may be this event loop. */
function directly({ descriptor, standard }: FarEnd, { exiting }: Stream): Pick<Port, "read" | "write"> | undefined {
  if (descriptor) return descriptor.seekable || exiting ? descriptor : undefined;
  if (!exiting || standard?.fd === undefined || standard.writableLength > 0) return undefined;
  return new Descriptor(standard.fd, "standard output");
}
