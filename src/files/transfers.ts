// Reads, writes and copies regular files, as steps. In each function, `name` is what errors call the file.
import { IOError } from "../base/errors";
import type { SystemPath } from "../sys/paths";
import { call, FORBIDDEN, type Steps, tolerating, UNSUPPORTED } from "../sys/steps";

export const PIECE_SIZE = 1 << 17;
const LARGEST_TRANSFER = 1 << 30;

/** Opens a file for the time that `use` takes. A failure to close it is thrown, unless `use` has failed already. */
export function* withOpenFile<Result>(
  name: string,
  path: SystemPath,
  flags: number,
  use: (fd: number) => Steps<Result>,
): Steps<Result> {
  const fd = yield* call(name, "open", path, flags, 0o666);
  let result: Result;
  try {
    result = yield* use(fd);
  } catch (error) {
    yield* tolerating("any", call(name, "close", fd));
    throw error;
  }
  yield* call(name, "close", fd);
  return result;
}

/**
 * Reads the rest of a file that had `size` bytes a moment ago. If it still has, that takes one read. It stops early once
 * it has more than `limit` bytes.
 */
export function* readToEnd(name: string, fd: number, size: number, limit = Infinity): Steps<Buffer> {
  // The extra byte shows whether the file has grown. The files of /proc have the size 0.
  let room = Buffer.allocUnsafe(size > 0 ? size + 1 : PIECE_SIZE);
  let length = 0;
  for (;;) {
    const count = yield* call(name, "read", fd, room, length, Math.min(room.length - length, LARGEST_TRANSFER), null);
    length += count;
    if (count === 0 || length === size || length > limit) return room.subarray(0, length);
    if (length === room.length) room = Buffer.concat([room], 2 * length);
  }
}

/** Writes all of `bytes`, at `position` or else at the file's offset. */
export function* writeAll(name: string, fd: number, bytes: Uint8Array, position?: number): Steps {
  for (let done = 0; done < bytes.length;) {
    const length = Math.min(bytes.length - done, LARGEST_TRANSFER);
    const count = yield* call(name, "write", fd, bytes, done, length, position === undefined ? null : position + done);
    if (count === 0) throw new IOError("EIO", "write", { path: name });
    done += count;
  }
}

/** Copies the rest of the file `from` to the file `to`. */
export function* copyToEnd(name: string, from: number, to: number): Steps {
  const room = Buffer.allocUnsafe(PIECE_SIZE);
  for (;;) {
    const count = yield* call(name, "read", from, room, 0, room.length, null);
    if (count === 0) return;
    yield* writeAll(name, to, room.subarray(0, count));
  }
}

/** Waits for the disk, unless the file system cannot do that or Node's permission model forbids it. */
export function syncIfPossible(name: string, fd: number): Steps {
  return tolerating(["EINVAL", FORBIDDEN, ...UNSUPPORTED], call(name, "fsync", fd));
}
