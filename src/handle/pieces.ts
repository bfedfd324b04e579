// A handle as one end of a copy or a comparison. It goes through the buffers and layers, so nothing is out of order.
import type { Sink, Source } from "../files/copying";
import type { Glob } from "./Glob";
import { reading } from "./reading";

const PIECE_SIZE = 65536;

/** Text comes as UTF-8. Throws at once if the handle cannot be read. */
export function sourceOf(glob: Glob): Source {
  const stream = glob.open("read");
  stream.beginReading();
  const encoding = stream.stack.top.utf8 ? "utf8" : "latin1";
  return () =>
    Buffer.from(
      reading(glob, "", (reader) => reader.readAvailable(PIECE_SIZE), true),
      encoding,
    );
}

/** Each piece is flushed. */
export function sinkOf(glob: Glob): Sink {
  const stream = glob.open("write");
  if (!stream.writer.movesBytes) throw new TypeError("cannot copy bytes to a text handle: call binmode() first");
  stream.beginWriting();
  return (piece) => {
    try {
      stream.writer.putBytes(piece, true);
    } catch (error) {
      glob.fail(error, undefined, true);
    }
  };
}
