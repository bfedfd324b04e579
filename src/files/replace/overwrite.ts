// Writes finished contents over a file that cannot be replaced.
import { IOError } from "../../base/errors";
import { onExit } from "../../process/exit";
import { O_WRONLY } from "../../sys/constants";
import { call, EXACTLY, run, type Steps, tolerating } from "../../sys/steps";
import { PIECE_SIZE, syncIfPossible, withOpenFile, writeAll } from "../transfers";
import type { FileDestination } from "./destination";
import { causeOf } from "./Replacement";

/** Bytes that can be read in any order, and more than once. */
export interface Contents {
  size: number;
  /** Returns at least one of the bytes from `start` up to `end`. */
  read(start: number, end: number): Steps<Uint8Array>;
}

/** The contents of the open file `fd`. */
export function* contentsOfFile(name: string, fd: number): Steps<Contents> {
  const { size } = yield* call(name, "fstat", fd, EXACTLY);
  return {
    size: Number(size),
    *read(start, end) {
      const room = Buffer.allocUnsafe(Math.min(end - start, PIECE_SIZE));
      const count = yield* call(name, "read", fd, room, 0, room.length, start);
      if (count === 0) throw new IOError("EIO", "read", { path: name });
      return room.subarray(0, count);
    },
  };
}

/** The file stays the same one, so it keeps its owner, its access list and its hard links. */
export function overwrite({ name, place }: FileDestination, contents: Contents, sync: boolean): Steps {
  return withOpenFile(name, place.path, O_WRONLY, function* (fd) {
    const oldSize = Number((yield* call(name, "fstat", fd, EXACTLY)).size);
    // An exit must not leave the file half written. A write that is still in the pool does no harm: it has the same bytes.
    const cancelAtExit = onExit(() => run(writeOver(name, fd, oldSize, contents)), "after closing");
    try {
      yield* writeOver(name, fd, oldSize, contents);
    } finally {
      cancelAtExit();
    }
    if (sync) yield* syncIfPossible(name, fd);
  });
}

function* writeOver(name: string, fd: number, oldSize: number, contents: Contents): Steps {
  // The part that needs new space comes first, so that a full disk is found while the old contents are still there.
  try {
    yield* writeRange(name, fd, contents, oldSize, contents.size);
  } catch (error) {
    yield* tolerating("any", call(name, "ftruncate", fd, oldSize));
    throw error;
  }
  try {
    yield* writeRange(name, fd, contents, 0, Math.min(oldSize, contents.size));
    yield* call(name, "ftruncate", fd, contents.size);
  } catch (error) {
    if (!(error instanceof IOError)) throw error;
    const reason = `it may be partly overwritten: ${causeOf(error)}`;
    throw new IOError(error.code, error.syscall, { path: name, reason });
  }
}

function* writeRange(name: string, fd: number, contents: Contents, start: number, end: number): Steps {
  for (let position = start; position < end;) {
    const piece = yield* contents.read(position, end);
    yield* writeAll(name, fd, piece, position);
    position += piece.length;
  }
}
