// Printing through a driver.
import { NotYet } from "../PerlIO/Context";
import type { Glob } from "../handle/Glob";
import type { Driver } from "./Driver";
import { nextTurn } from "./turns";

const PRINTED = Promise.resolve(true);

/** How to print a kind of argument. */
export interface Printer<Given> {
  /** Takes all of it or none. */
  print(glob: Glob, given: Given): unknown;
  /** The same, but beyond the caller's reach. */
  copy(given: Given): Given;
}

/** Resolves once the buffer has room again. */
export function output<Given>(
  driver: Driver,
  glob: Glob,
  printer: Printer<Given>,
  given: Given,
  signal?: AbortSignal,
): Promise<boolean> {
  let isTaken = false;
  try {
    if (driver.idle) {
      driver.enter();
      try {
        printer.print(glob, given);
        if (!driver.stoppedShort) return driver.owesTurn ? afterTurn(driver) : PRINTED;
        isTaken = true;
      } catch (error) {
        if (!(error instanceof NotYet)) throw error;
      } finally {
        driver.leave();
      }
    }
    return outputLater(driver, glob, printer, isTaken ? undefined : { given: printer.copy(given) }, signal);
  } catch (error) {
    return Promise.reject(error as Error);
  }
}

function afterTurn(driver: Driver): Promise<boolean> {
  driver.owesTurn = false;
  return nextTurn().then(() => true);
}

function outputLater<Given>(
  driver: Driver,
  glob: Glob,
  printer: Printer<Given>,
  untaken: { given: Given } | undefined,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const take = (): boolean => {
    if (!untaken) return true;
    if (printer.print(glob, untaken.given) === false) return false;
    untaken = undefined;
    driver.waitingPrints--;
    return true;
  };
  const step = (): boolean => {
    if (untaken && take() && !driver.stoppedShort) return true;
    return glob.succeeds("write", (stream) => {
      const isBuffered = stream.stack.buffered && stream.writer.buffering === "full" && !glob.autoflush;
      if (isBuffered) stream.drain();
      else stream.flush();
    });
  };
  if (untaken) driver.waitingPrints++;
  return driver
    .enqueue(() => driver.until(step), signal, { atExit: take })
    .finally(() => untaken && driver.waitingPrints--);
}
