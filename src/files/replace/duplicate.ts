import { O_RDONLY } from "../../sys/constants";
import { nameInErrors, type SystemPath } from "../../sys/paths";
import { call, EXACTLY, type Steps, tolerating } from "../../sys/steps";
import { copyToEnd, withOpenFile } from "../transfers";
import { PendingFile } from "./PendingFile";
import { Place } from "./places";

/**
 * Makes `to` a copy of the regular file `from`, all at once or not at all. Like a rename, it keeps the times, the owner,
 * the mode, the access list and the attributes, as far as the user and the file system allow.
 */
export function duplicate(from: SystemPath, to: SystemPath): Steps {
  const name = nameInErrors(to);
  return withOpenFile(nameInErrors(from), from, O_RDONLY, function* (source) {
    const stats = yield* call(name, "fstat", source, EXACTLY);
    const copy = new PendingFile(Place.of(to), name, { original: { path: from, stats } });
    try {
      const fd = yield* copy.create();
      yield* copyToEnd(name, source, fd);
      yield* tolerating("any", call(name, "futimes", fd, seconds(stats.atimeNs), seconds(stats.mtimeNs)));
      yield* copy.finish();
      yield* copy.rename();
    } finally {
      yield* copy.discard();
    }
  });
}

/** As a string, because Node takes a negative number for the present. */
function seconds(nanoseconds: bigint): string {
  return String(Number(nanoseconds) / 1e9);
}
