// The three ways in which a driven stream ends: closed, aborted, or dropped with the Node stream over it.
import { commandFailed, setChildStatus } from "../open/childStatus";
import { statusOf, terminate } from "./channels/children";
import { IOError } from "../base/errors";
import type { Driver } from "./Driver";

/** Closes the stream through its handle, which by then has nothing to wait for, and returns what `close` would. */
export type CloseNow = () => boolean;

/** Closes once the earlier calls are done. */
export function close(driver: Driver, closeNow: CloseNow): Promise<boolean> {
  if (driver.closing) return driver.closing.catch(() => false);
  return driver.close(() => shutDown(driver, closeNow));
}

/** Fails every call with `reason`, ends the command, and closes. What a file was given still reaches it. */
export function abort(driver: Driver, closeNow: CloseNow, reason: unknown): Promise<boolean> {
  // Before its input ends, so that it cannot take that for the whole.
  const onEnd = driver.child && terminate(driver.child);
  cutShort(driver, reason);
  const closing = driver.closing ?? close(driver, closeNow);
  return closing.finally(onEnd);
}

/** Closes without waiting for anyone else: what a pipe does not take now is dropped, and a command is left to itself. */
export async function drop(driver: Driver, closeNow: CloseNow): Promise<void> {
  const { stream, port } = driver;
  try {
    if (driver.idle && port?.channel.mayWait) driver.attempt(() => stream.finish());
  } catch {
    // The close meets it again.
  }
  const { path, access } = stream.context;
  const reason = new IOError("ECANCELED", access.write ? "write" : "read", {
    path,
    reason: "its Node stream has been destroyed (ECANCELED)",
  });
  driver.leavesCommand = true;
  cutShort(driver, reason);
  // Whoever destroyed the stream knows.
  driver.aborted!.told = true;
  await (driver.closing ?? close(driver, closeNow)).catch(
    (error) => error === reason || Promise.reject(error as Error),
  );
}

function cutShort(driver: Driver, reason: unknown): void {
  driver.abort(reason);
  if (driver.port?.channel.mayWait) driver.port.refuse(reason);
}

async function shutDown(driver: Driver, closeNow: CloseNow): Promise<boolean> {
  const { stream, port, child } = driver;
  if (stream.closed) return true;
  // What the close then tries to write fails at once, and in the same way.
  await driver.until(() => stream.finish()).catch((error) => port?.refuse(error));
  if (port) port.releasesLater = true;
  if (child) stream.stack.device.descriptor!.child = undefined;

  const errors: unknown[] = [];
  const note = (error: unknown): false => (errors.push(error), false);
  const succeeded = await new Promise<boolean>((resolve) => resolve(closeNow())).catch(note);
  if (port) await (port.descriptor ? port.close() : driver.waitForOthers(port.close(), "write")).catch(note);
  const status = child && (await statusOf(child, () => driver.leavesCommand).catch(note));
  if (typeof status === "number") setChildStatus(status);
  if (errors.length > 0) throw errors[0];
  return succeeded && (!status || commandFailed(status, stream.context));
}
