import { errorMessage, IOError } from "../../base/errors";
import { isWindows } from "../../sys/native";
import type { SystemPath } from "../../sys/paths";
import { call, EXACTLY, type Steps } from "../../sys/steps";
import { backUp } from "./backup";
import type { FileDestination } from "./destination";
import { PendingFile, type PendingOptions } from "./PendingFile";
import { syncFolder } from "./publishing";

const CLOSED_FOLDER = "no file can be made in its folder";
const KEPT_NAME = "its directory does not let it be renamed over";
const MOUNT_POINT = "it is a mount point";
const IN_USE = "it is open elsewhere, or may not be renamed over";
/** Why a file that may be written cannot be replaced, by the call that failed and its error. */
const OBSTACLES: Record<string, Record<string, string | undefined> | undefined> = {
  open: { EACCES: CLOSED_FOLDER, EPERM: CLOSED_FOLDER, EROFS: CLOSED_FOLDER, ENOENT: CLOSED_FOLDER },
  rename: isWindows
    ? { EBUSY: IN_USE, EPERM: IN_USE, EACCES: IN_USE }
    : { EBUSY: MOUNT_POINT, EXDEV: MOUNT_POINT, EPERM: KEPT_NAME, EACCES: KEPT_NAME },
};
const IN_PLACE =
  'to write it in place, which a crash can leave half done, pass { fallback: "inPlace" } or use openText(path, "w")';

/** Says that a file cannot be replaced, though it could be written in place. */
export class Irreplaceable extends IOError {}

/**
 * New contents for a destination, which readers see all at once or not at all. Run `begin`, write to the descriptor, and
 * run `commit`. Whatever happens, run `discard` last.
 */
export class Replacement {
  private readonly pending: PendingFile;

  constructor(
    private readonly destination: FileDestination,
    private readonly options: Omit<PendingOptions, "original"> = {},
  ) {
    const { place, name, old } = destination;
    const original = old && { path: place.path, stats: old };
    this.pending = new PendingFile(place, name, { original, permissions: options.permissions, sync: options.sync });
  }

  /** Creates the new file, and returns its descriptor. See `PendingFile.create`. */
  begin(): Steps<number> {
    return this.explainingObstacles(this.pending.create());
  }

  /** Puts the new file in the place of the old one, which gets the name `backup`. */
  *commit(backup?: SystemPath): Steps {
    const { place, old } = this.destination;
    yield* this.pending.finish();
    if (old && backup !== undefined) yield* backUp(place.path, backup);
    yield* this.explainingObstacles(this.pending.rename(() => this.closeOldFile()));
    yield* this.syncName();
  }

  /** Like `commit`, for a destination that was missing. Returns `false` if someone else has created it since. */
  *commitIfMissing(): Steps<boolean> {
    yield* this.pending.finish();
    if (!(yield* this.pending.linkIfMissing())) return false;
    yield* this.syncName();
    return true;
  }

  /** Removes the new file unless it was committed. It never fails. */
  discard(): Steps {
    return this.pending.discard();
  }

  /** Without this, a power cut could bring the old file back. */
  private *syncName(): Steps {
    const { place, name } = this.destination;
    try {
      if (this.options.sync !== false) yield* syncFolder(place.folderPath, name);
    } catch (error) {
      if (!(error instanceof IOError)) throw error;
      const reason = `it was replaced, but a power cut may undo that: ${causeOf(error)}`;
      throw new IOError(error.code, error.syscall, { path: name, reason });
    }
  }

  /** Closes the program's own descriptor of the old file. Its lock goes too, so the file must be checked for a change. */
  private *closeOldFile(): Steps {
    const { place, name, old, closeOld } = this.destination;
    if (!old || !closeOld) return;
    yield* closeOld();
    const now = yield* call(name, "stat", place.path, EXACTLY);
    if (now.ino === old.ino && now.size === old.size && now.mtimeNs === old.mtimeNs) return;
    const reason = "was changed by another program during the edit, and has been left as that made it (ESTALE)";
    throw new IOError("ESTALE", "rename", { path: name, reason });
  }

  private *explainingObstacles<Result>(steps: Steps<Result>): Steps<Result> {
    const { name, old } = this.destination;
    try {
      return yield* steps;
    } catch (error) {
      if (!old || !(error instanceof IOError)) throw error;
      const obstacle = OBSTACLES[error.syscall]?.[error.code];
      if (!obstacle) throw error;
      const reason = `cannot be replaced, because ${obstacle}: ${causeOf(error)}; ${IN_PLACE}`;
      throw new Irreplaceable(error.code, error.syscall, { path: name, reason });
    }
  }
}

/** The system's message for `error`, and its code. */
export function causeOf({ code }: IOError): string {
  return `${errorMessage(code)} (${code})`;
}
