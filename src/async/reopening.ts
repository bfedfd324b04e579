// Moves an asynchronous handle to the file that has its name now.
import { layersLike } from "../open/layers";
import { Unix } from "../PerlIO/layers/unix";
import { meansLater } from "../PerlIO/NotYet";
import type { Change } from "../PerlIO/Stack";
import type { Stream } from "../PerlIO/Stream";
import { O_APPEND, O_CREAT, O_NONBLOCK, O_RDWR, O_WRONLY } from "../sys/constants";
import type { Descriptor } from "../sys/Descriptor";
import type { Path } from "../sys/paths";
import { IOError } from "../base/errors";
import { channelOver } from "./channels/channelOver";
import { openInPool, releaseInPool } from "./channels/pool";
import type { Connection } from "./Connection";
import type { DeferredPort } from "./DeferredPort";
import type { RunningTask } from "./Task";

/** What a handle needs to open its file again. */
export interface OpenedName {
  path: Path;
  permissions: number;
}

/** One call of `reopen`. The new file is opened first, so that after a failure the handle still has the old one. */
export class Reopening {
  /** True while the stack lacks some of its layers. */
  private isRestacking = false;

  constructor(private readonly connection: Connection) {}

  /** Runs in its turn among the handle's calls. */
  start(): Promise<boolean> {
    // If the program exits first, the prints that wait behind this call can still go to the old file.
    const output = { isHeld: () => false, handOver: () => !this.isRestacking };
    return this.connection.driver.enqueue((task) => this.run(task), { direction: "both", output });
  }

  private async run(task: RunningTask): Promise<boolean> {
    const { stream } = this.connection.driver;
    const descriptor = await this.openAgain();
    try {
      await task.complete(() => finish(stream));
    } catch (error) {
      await releaseInPool(descriptor).catch(() => {});
      throw error;
    }
    const layers = layersLike(stream);
    this.isRestacking = true;
    const closing = this.switchTo(descriptor).catch((error) => stream.lose(error));
    const pushRemaining: Change = (stack) => {
      for (; layers.length > 0; layers.shift()) layers[0](stack);
    };
    try {
      if (stream.context.access.read) await task.complete(() => (stream.stack.device as Unix).startAtEnd());
      await task.complete(() => stream.restack([pushRemaining]));
      this.isRestacking = false;
    } finally {
      await closing;
    }
    // A network file system may report a failed write only at the close.
    const failure = await closing;
    if (failure) throw failure as Error;
    return true;
  }

  private async openAgain(): Promise<Descriptor> {
    const { openedName, driver } = this.connection;
    const { closed, context } = driver.stream;
    const refusal = (code: string, why: string): IOError =>
      new IOError(code, "open", { path: context.path, reason: `cannot reopen: ${why} (${code})` });
    if (closed) throw refusal("EBADF", "the handle is not open");
    if (!openedName) throw refusal("EINVAL", "it was not opened by name");
    if (!context.access.write) throw refusal("EBADF", "it is open only for reading");
    // With O_NONBLOCK, a FIFO that has no reader fails at once, and does not hold up the handle's other calls.
    const flags = (context.access.read ? O_RDWR : O_WRONLY) | O_CREAT | O_APPEND | O_NONBLOCK;
    return openInPool(openedName.path, flags, openedName.permissions);
  }

  /** Leaves the stream with a bare device on `descriptor`. Resolves when the old file has been closed. */
  private switchTo(descriptor: Descriptor): Promise<void> {
    const { stream } = this.connection.driver;
    const { context } = stream;
    const port = (stream.stack.device as Unix).port as DeferredPort;
    context.access = { ...context.access, append: true };
    stream.replaceDevice(new Unix(context, descriptor, port));
    const oldLock = this.connection.renewLock();
    return port.switchTo(channelOver(descriptor), descriptor).finally(() => oldLock?.wakeNextWaiter());
  }
}

/** Output that was lost earlier is for `close` to report. It must not keep a log from moving to a new file. */
function finish(stream: Stream): void {
  try {
    stream.finish();
  } catch (error) {
    if (meansLater(error) || stream.stalled || !(error instanceof IOError)) throw error;
  }
}
