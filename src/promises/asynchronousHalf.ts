// What the operations on whole files need of the asynchronous handle.
import { openInPool, withKind } from "../async/channels/pool";
import { isTurnDue, nextTurn } from "../async/turns";
import { WRITING } from "../open/modes";
import { Context } from "../PerlIO/Context";
import type { Half, Output } from "../whole/Half";
import { type AsyncFile, connectionOf } from "./AsyncFile";
import { connect } from "./connect";
import { oldLineEnd } from "./open";
import { farEndOf } from "./targets";

export function asynchronousHalf(signal: AbortSignal | undefined): Half<AsyncFile> {
  return {
    signal,
    open: (path, flags) => openInPool(path, flags, 0, signal),
    async attach(descriptor, text) {
      const context = new Context(descriptor.name, WRITING.access);
      return outputOf(await connect(farEndOf(await withKind(descriptor)), context, text ? [text] : [], signal));
    },
    oldLineEnd,
    callWrite: (write, out) => write(out),
    giveWay: () => (isTurnDue() ? nextTurn() : undefined),
  };
}

function outputOf(handle: AsyncFile): Output<AsyncFile> {
  const connection = connectionOf(handle);
  const { driver } = connection;
  return {
    handle,
    stream: driver.stream,
    writeBytes: (bytes) => handle.print(bytes),
    lastFailure: () => connection.lastFailure,
    async close(fail) {
      await handle.close().catch(fail);
      // If the program has closed the handle, that close may not have been awaited.
      await driver.closing!.catch(fail);
      if (driver.aborted) fail(driver.aborted.reason);
    },
  };
}
