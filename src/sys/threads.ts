// Counts the threads that hold each of the main thread's descriptors, so that a worker can share one by its number.
// A worker's own cannot be shared so: Node closes those when it ends.
import { lazily } from "../base/lazily";
import { hasLoadedBuiltIn } from "../base/runtime";
import { isMainThread } from "./native";

const KEY = "perlio.descriptors";
const MOST_DESCRIPTORS = 1 << 20;

/** The count for each descriptor. It is empty in a worker that was made before the main thread had made the array. */
const counts = lazily((): Int16Array => {
  const threads = require("node:worker_threads") as typeof import("node:worker_threads");
  const inherited = threads.getEnvironmentData(KEY) as Int16Array | undefined;
  if (inherited || !threads.isMainThread) return inherited ?? new Int16Array(0);
  const made = new Int16Array(new SharedArrayBuffer(2 * MOST_DESCRIPTORS));
  threads.setEnvironmentData(KEY, made);
  return made;
});

// A worker inherits the counts only if they exist when it is made. So make them now if the program has loaded
// node:worker_threads. Other programs must not pay for loading that module.
if (hasLoadedBuiltIn("worker_threads")) counts();

/** Counts the main thread as the only holder of a number that it is about to give out. Says whether it did. */
export function offer(fd: number): boolean {
  if (fd >= counts().length || !isMainThread()) return false;
  Atomics.store(counts(), fd, 1);
  return true;
}

/** Counts this thread too, if another holds `fd`. Says whether it did. */
export function join(fd: number): boolean {
  while (fd < counts().length) {
    const count = Atomics.load(counts(), fd);
    if (count <= 0) return false;
    if (Atomics.compareExchange(counts(), fd, count, count + 1) === count) return true;
  }
  return false;
}

/** Stops counting this thread, and returns whether it was the last holder. */
export function leave(fd: number): boolean {
  return Atomics.sub(counts(), fd, 1) === 1;
}
