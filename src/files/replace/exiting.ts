// An exit does not cancel the calls that are in the thread pool: they still run, and their callbacks do not.
import { nap } from "../../sys/nap";
import type { SystemPath } from "../../sys/paths";
import { call, run, runAsync, succeeding, tolerating } from "../../sys/steps";
import { W_OK } from "./destination";

/** How long the exit waits for the pool, for all files together. */
const PATIENCE_MILLISECONDS = 2000;

let deadline: number | undefined;

/** For the exit: removes the file `path` in `folder`, which a call in the thread pool may have yet to create. */
export function removeOnceCreated(path: SystemPath, folder: SystemPath, name: string): void {
  deadline ??= performance.now() + PATIENCE_MILLISECONDS;
  while (!run(succeeding("any", call(name, "unlink", path)))) {
    // In a directory that may not be written, the file will never appear.
    if (!run(succeeding("any", call(name, "access", folder, W_OK)))) return;
    if (performance.now() > deadline) {
      // The pool starts its calls in order, so this one comes after the creation.
      void runAsync(tolerating("any", call(name, "unlink", path)));
      return;
    }
    nap(1);
  }
}
