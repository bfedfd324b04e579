// The steps of closing a stream under the driver.
import { NO_BYTES } from "../PerlIO/Layer";
import { commandFailed, noteEnding, setChildStatus } from "../open/childStatus";
import type { Stream } from "../PerlIO/Stream";
import type { Child } from "../process/child";
import { statusOf } from "./channels/children";
import type { DeferredPort } from "./DeferredPort";
import type { RunningTask } from "./Task";
import { holdingSignals } from "../sys/interruptions";

/** Closes the stream through its handle, which by then has nothing to wait for, and returns what `close` would. */
export type CloseNow = () => boolean;

interface Ending {
  stream: Stream;
  port: DeferredPort | undefined;
  child: Child | undefined;
  closeNow: CloseNow;
  /** Whether the command is to be left running. It may become true during the wait. */
  abandonsCommand: () => boolean;
}

/** Writes the output, closes the layers and the far end, and waits for the command. It rejects with the first failure. */
export async function shutDown(task: RunningTask, ending: Ending): Promise<boolean> {
  const { stream, port, child } = ending;
  if (stream.closed) return true;
  try {
    await task.complete(() => stream.finish());
  } catch (error) {
    // `closeNow` tries to write again. Make that fail at once, with the same error.
    port?.refuse(error);
  }
  // `closeNow` must not block, so the descriptor and the command are dealt with below.
  port?.deferRelease();
  if (child) stream.stack.device.descriptor!.child = undefined;

  const errors: unknown[] = [];
  const noteFailure = (error: unknown): undefined => void errors.push(error);
  if (port?.channel.handBack) await handBackInput(stream, port).catch(noteFailure);
  let succeeded = false;
  try {
    succeeded = holdingSignals(ending.closeNow);
  } catch (error) {
    noteFailure(error);
  }
  // A sink may take any time to end, so an abort must be able to end that wait.
  if (port) await (port.descriptor ? port.close() : task.waitForOthers(port.close(), "write")).catch(noteFailure);
  const status = child && (await statusOf(child, ending.abandonsCommand).catch(noteFailure));
  if (status !== undefined) setChildStatus(status);
  const errorOutput = status === undefined ? undefined : await child?.errorOutput?.();
  if (errors.length > 0) throw noteEnding(errors[0], status ?? 0, errorOutput);
  return succeeded && (!status || commandFailed(status, stream.context, errorOutput));
}

/** Gives a source that is left open what the handle has read ahead. The source is let go of even if that fails. */
async function handBackInput(stream: Stream, port: DeferredPort): Promise<void> {
  let unused = NO_BYTES;
  try {
    unused = stream.takeUnusedInput();
  } finally {
    await port.handBack(unused);
  }
}
