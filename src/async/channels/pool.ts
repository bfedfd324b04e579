// The calls on a descriptor that may wait for a disk, made in the thread pool.
import type { BigIntStats, Stats } from "node:fs";
import { O_ACCMODE, O_BINARY, O_NONBLOCK, O_TEXT, O_WRONLY } from "../../sys/constants";
import { Descriptor } from "../../sys/Descriptor";
import { codeOf, IOError } from "../../base/errors";
import { type Path, systemPath } from "../../sys/paths";
import { call, EXACTLY, runAsync, tolerating } from "../../sys/steps";
import { onAbort, Pauses } from "./waiting";

const LONGEST_PAUSE_MILLISECONDS = 32;

/**
 * O_NONBLOCK keeps a FIFO or a device from holding a thread of the pool. A FIFO then opens for reading at once. For
 * writing it is refused until it has a reader. There is no event for that, so the open is retried.
 */
export async function openInPool(
  target: Path,
  flags: number,
  permissions: number,
  signal?: AbortSignal,
): Promise<Descriptor> {
  const path = systemPath(target);
  const name = path.toString();
  const pauses = new Pauses(LONGEST_PAUSE_MILLISECONDS);
  const stopListening = onAbort(signal, pauses.wake);
  try {
    for (;;) {
      signal?.throwIfAborted();
      try {
        const fd = await runAsync(call(name, "open", path, (flags & ~(O_BINARY | O_TEXT)) | O_NONBLOCK, permissions));
        return await withKind(Descriptor.fromNode(fd, name));
      } catch (error) {
        const isWriter = (flags & O_ACCMODE) === O_WRONLY;
        const lacksReader = codeOf(error) === "ENXIO" && isWriter && (await statOfPath(path))?.isFIFO();
        // EAGAIN says that another process has a lease on the file, and has been told to give it up.
        if (flags & O_NONBLOCK || !(lacksReader || codeOf(error) === "EAGAIN")) throw error;
      }
      if (!signal?.aborted) await pauses.next();
    }
  } finally {
    stopListening();
  }
}

/** Caches the file's type in the descriptor, so that `kind` needs no blocking `fstat`. Releases it on failure. */
export async function withKind(descriptor: Descriptor): Promise<Descriptor> {
  try {
    descriptor.learn(await statInPool(descriptor));
    return descriptor;
  } catch (error) {
    await releaseInPool(descriptor).catch(() => {});
    throw error;
  }
}

export async function releaseInPool(descriptor: Descriptor): Promise<void> {
  let closing: Promise<void> | undefined;
  descriptor.release((fd) => {
    closing = runAsync(call(descriptor.name, "close", fd));
  });
  await closing;
}

export function statInPool({ fd, name }: Descriptor): Promise<Stats> {
  return runAsync(call(name, "fstat", fd, { bigint: false } as never)) as Promise<never>;
}

export function inodeInPool({ fd, name }: Descriptor): Promise<{ dev: bigint; ino: bigint }> {
  return runAsync(call(name, "fstat", fd, EXACTLY));
}

/** The result of `stat`, or `undefined` if it fails. */
export function statOfPath(path: string | Buffer): Promise<BigIntStats | undefined> {
  return runAsync(tolerating("any", call(path.toString(), "stat", path, EXACTLY)));
}

export function syncInPool({ fd, name }: Descriptor): Promise<void> {
  return runAsync(call(name, "fsync", fd));
}

export async function truncateInPool({ fd, name }: Descriptor, length: number): Promise<void> {
  if (length < 0) throw new IOError("EINVAL", "ftruncate", { path: name });
  await runAsync(call(name, "ftruncate", fd, length));
}
