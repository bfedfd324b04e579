import { readToEnd } from "../files/transfers";
import { BUFFER_SIZE } from "../PerlIO/Context";
import { O_NONBLOCK, O_RDONLY } from "../sys/constants";
import { nameInErrors, type SystemPath } from "../sys/paths";
import { call, EXACTLY, runAsync, type Steps, tolerating } from "../sys/steps";

/** The bytes of a regular file that fits one read, in four trips to the thread pool. Otherwise `undefined`. */
export function readShortInPool(path: SystemPath): Promise<Buffer | undefined> {
  return runAsync(tolerating("any", readIfShort(path, nameInErrors(path))));
}

function* readIfShort(path: SystemPath, name: string): Steps<Buffer | undefined> {
  // The `stat` comes first, because a FIFO must not be opened twice. The files of /proc have the size 0, and may block.
  const stats = yield* call(name, "stat", path, EXACTLY);
  const size = Number(stats.size);
  if (!stats.isFile() || size === 0 || size > BUFFER_SIZE) return undefined;
  const fd = yield* call(name, "open", path, O_RDONLY | O_NONBLOCK, 0);
  try {
    const bytes = yield* readToEnd(name, fd, size, BUFFER_SIZE);
    return bytes.length <= BUFFER_SIZE ? bytes : undefined;
  } finally {
    yield* call(name, "close", fd);
  }
}
