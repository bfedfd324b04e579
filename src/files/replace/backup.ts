import { O_RDONLY, O_WRONLY } from "../../sys/constants";
import { isWindows } from "../../sys/native";
import { codeOf } from "../../base/errors";
import { nameInErrors, systemName, type SystemPath } from "../../sys/paths";
import { beside, createUnique } from "../temporary";
import { Place } from "./places";
import { renameOver, syncFolder } from "./publishing";
import { call, type Steps, tolerating } from "../../sys/steps";

const COPYFILE_EXCL = 1;

/** Gives the contents of `original` the name `backup` too. An earlier backup goes only once the new one is whole. */
export function* backUp(original: Place, backup: SystemPath): Steps {
  const name = nameInErrors(backup);
  const place = Place.of(backup);
  yield* createUnique(beside(place.raw), function* (temporary) {
    const path = systemName(temporary);
    let isOurs = true;
    try {
      yield* linkOrCopy(original.path, path, name);
      yield* renameOver(path, backup, name);
    } catch (error) {
      isOurs = codeOf(error) !== "EEXIST";
      throw error;
    } finally {
      // If both are names of one file already, `rename` succeeds and leaves both.
      if (isOurs) yield* tolerating("any", call(name, "unlink", path));
    }
  });
  // The backup must be on the disk before the original leaves it.
  yield* syncFolder(place.folderPath, name);
}

function* linkOrCopy(from: SystemPath, to: SystemPath, name: string): Steps {
  try {
    yield* call(name, "link", from, to);
  } catch {
    // It is on another file system, or on one without links. Any other cause stops the copy too.
    yield* call(name, "copyFile", from, to, COPYFILE_EXCL);
    // Windows syncs only through a handle that may write.
    const fd = yield* call(name, "open", to, isWindows ? O_WRONLY : O_RDONLY, 0);
    try {
      yield* call(name, "fsync", fd);
    } finally {
      yield* call(name, "close", fd);
    }
  }
}
