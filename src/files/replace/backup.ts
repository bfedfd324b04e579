import { nameInErrors, systemName, type SystemPath } from "../../sys/paths";
import { call, type Steps, tolerating } from "../../sys/steps";
import { beside, createUnique } from "../temporary";
import { duplicate } from "./duplicate";
import { Place } from "./places";
import { renameOver, syncFolder } from "./publishing";

/** Gives the contents of `original` the name `backup` too. An earlier backup goes only once the new one is complete. */
export function* backUp(original: SystemPath, backup: SystemPath): Steps {
  const name = nameInErrors(backup);
  const place = Place.of(backup);
  // A link fails on another file system, and on one without links. Any other cause stops the copy too.
  const link = yield* tolerating("any", linkBeside(original, place, name));
  if (link === undefined) {
    yield* duplicate(original, backup);
  } else {
    try {
      yield* renameOver(link, backup, name);
    } finally {
      // If both are names of one file already, `rename` succeeds and leaves both.
      yield* tolerating("any", call(name, "unlink", link));
    }
  }
  // The backup must be on the disk before the original is gone.
  yield* syncFolder(place.folderPath, name);
}

/** Gives `original` a temporary name beside `place`, and returns that name. */
function linkBeside(original: SystemPath, place: Place, name: string): Steps<SystemPath> {
  return createUnique(beside(place.raw), function* (candidate) {
    const path = systemName(candidate);
    yield* call(name, "link", original, path);
    return path;
  });
}
