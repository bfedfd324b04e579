// Lists directories in the thread pool.
import fs from "node:fs";
import { setImmediate } from "node:timers/promises";
import { toIOError } from "../../base/errors";
import { nameInErrors, type RawName, rawOfSystem, systemName } from "../../sys/paths";

const notStarted = new Map<RawName, Promise<readonly RawName[]>>();

/** The names in a directory. Callers in one turn of the event loop share one listing, which starts after all of them. */
export function namesInPool(directory: RawName): Promise<readonly RawName[]> {
  const names = notStarted.get(directory) ?? list(directory);
  notStarted.set(directory, names);
  return names;
}

async function list(directory: RawName): Promise<RawName[]> {
  await setImmediate();
  notStarted.delete(directory);
  const path = systemName(directory);
  try {
    return (await fs.promises.readdir(path, "buffer")).map(rawOfSystem);
  } catch (error) {
    throw toIOError(error, "opendir", nameInErrors(path));
  }
}
