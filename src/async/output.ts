// Printing under the driver. A print has two parts: the stream takes the text, and then writes whatever is due. Either
// may have to wait, and the first must happen exactly once.
import type { Glob } from "../handle/Glob";
import type { Stream } from "../PerlIO/Stream";
import { UNFINISHED } from "./Attempts";
import type { Driver } from "./Driver";
import type { HeldOutput, RunningTask } from "./Task";
import { isTurnDue, nextTurn } from "./turns";

const PRINTED = Promise.resolve(true);

/** How to print one kind of argument. */
export interface Printer<Given> {
  /** Gives the stream all of `given` or none. Returns false for a failure that it does not throw. */
  print(glob: Glob, given: Given): unknown;
  /** A copy that later changes by the caller do not affect. */
  copy(given: Given): Given;
}

/** Prints `given`, and resolves once the buffer has room again. */
export function output<Given>(
  driver: Driver,
  glob: Glob,
  printer: Printer<Given>,
  given: Given,
  signal?: AbortSignal,
): Promise<boolean> {
  const { writer } = driver.stream;
  const { slowPuts } = writer;
  const hasStarted = driver.isIdle("write");
  try {
    if (hasStarted && driver.attempt(() => printer.print(glob, given)) !== UNFINISHED) {
      // A fast pipe, or gzip, takes any amount without a wait. Reading the clock once for each buffer is enough.
      return writer.slowPuts !== slowPuts && isTurnDue() ? nextTurn().then(() => true) : PRINTED;
    }
    const isTaken = writer.slowPuts !== slowPuts;
    const print = new QueuedPrint(driver.stream, glob, printer, isTaken ? undefined : { given: printer.copy(given) });
    return driver.enqueue(print.work, { direction: "write", signal, hasStarted, output: print });
  } catch (error) {
    return Promise.reject(error as Error);
  }
}

class QueuedPrint<Given> implements HeldOutput {
  /** `held` is what the stream has yet to take. */
  constructor(
    private readonly stream: Stream,
    private readonly glob: Glob,
    private readonly printer: Printer<Given>,
    private held: { given: Given } | undefined,
  ) {}

  isHeld(): boolean {
    return this.held !== undefined;
  }

  handOver(): boolean {
    if (!this.held) return true;
    const { writer } = this.stream;
    const { slowPuts } = writer;
    try {
      if (this.printer.print(this.glob, this.held.given) !== false) this.held = undefined;
    } finally {
      if (writer.slowPuts !== slowPuts) this.held = undefined;
    }
    return !this.held;
  }

  readonly work = (task: RunningTask): Promise<boolean> => task.complete(this.step);

  private readonly step = (): boolean =>
    (this.held && this.handOver()) || this.glob.succeeds("write", this.writeWhatIsDue);

  private readonly writeWhatIsDue = (stream: Stream): void => {
    const isBuffered = stream.stack.buffered && stream.writer.buffering === "full" && !this.glob.autoflush;
    if (isBuffered) stream.drain();
    else stream.flush();
    stream.context.deliverWarnings();
  };
}
