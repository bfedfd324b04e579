import type { BigIntStats } from "node:fs";
import { O_CREAT, O_EXCL, O_RDWR } from "../../sys/constants";
import { errorMessage, IOError } from "../../base/errors";
import { isWindows } from "../../sys/native";
import { backUp } from "./backup";
import type { FileDestination } from "./destination";
import { copyProtection, renameOver, syncFolder } from "./publishing";
import { systemName, type SystemPath } from "../../sys/paths";
import { call, EXACTLY, run, type Steps, tolerating } from "../../sys/steps";
import { beside, createUnique } from "../temporary";

const SET_USER = 0o4000;
const SET_GROUP = 0o2000;
const UNSUPPORTED = ["ENOTSUP", "ENOSYS"];
/** EINVAL is for an owner that a container has no number for. */
const MAY_NOT_GIVE = ["EPERM", "EACCES", "EINVAL", ...UNSUPPORTED];

const CLOSED_FOLDER = "no file can be made in its folder";
const KEPT_NAME = "its folder does not let it be renamed over";
const MOUNT_POINT = "it is a mount point";
const IN_USE = "it is open elsewhere, or may not be renamed over";
/** Why a file that may be written cannot be replaced, by the call that failed and its error. */
const OBSTACLES: Record<string, Record<string, string | undefined> | undefined> = {
  open: { EACCES: CLOSED_FOLDER, EPERM: CLOSED_FOLDER, EROFS: CLOSED_FOLDER, ENOENT: CLOSED_FOLDER },
  rename: isWindows
    ? { EBUSY: IN_USE, EPERM: IN_USE, EACCES: IN_USE }
    : { EBUSY: MOUNT_POINT, EXDEV: MOUNT_POINT, EPERM: KEPT_NAME, EACCES: KEPT_NAME },
};

/**
 * A new file that is to take the place of another. Run `begin`, write to the descriptor, run `commit`, and whatever
 * happens run `discard`, which does nothing once it is committed. Use one runner for all three.
 */
export class Replacement {
  /** The name of the new file, for as long as that is to be removed. */
  private temporary: SystemPath | undefined;
  private fd: number | undefined;
  private readonly name: string;

  /** `permissions`, less the umask, are for a file that does not exist yet. */
  constructor(
    private readonly destination: FileDestination,
    private readonly permissions = 0o666,
  ) {
    this.name = destination.name;
  }

  /** Makes the new file, and returns a descriptor that reads and writes it. `commit` or `discard` closes that. */
  *begin(): Steps<number> {
    const { place, old } = this.destination;
    // Whoever opens it now can read it for good, so it is private until it has the old file's owner and group.
    const permissions = old ? Number(old.mode) & 0o600 : this.permissions;
    let made: { fd: number; path: SystemPath };
    try {
      // In the same folder, because `rename` does not cross file systems.
      made = yield* createUnique(beside(place.raw), (name) => this.create(systemName(name), permissions));
    } catch (error) {
      throw this.explained(error);
    }
    if (old) yield* copyProtection(place.path, made.path);
    return made.fd;
  }

  private *create(path: SystemPath, permissions: number): Steps<{ fd: number; path: SystemPath }> {
    this.temporary = path;
    try {
      // O_EXCL takes no file, and follows no link, that someone else has put there.
      this.fd = yield* call(this.name, "open", path, O_RDWR | O_CREAT | O_EXCL, permissions);
    } catch (error) {
      this.temporary = undefined;
      throw error;
    }
    return { fd: this.fd, path };
  }

  /** Puts the new file, with all its output written, in the old one's place. The old one gets the name `backup`. */
  *commit(backup?: SystemPath): Steps {
    const { place, old } = this.destination;
    const { fd, temporary, name } = this;
    if (fd === undefined || temporary === undefined) throw new IOError("EBADF", "rename", { path: name });
    if (old) yield* this.takeOwnerAndMode(fd, old);
    // Or the name could reach the disk before the contents, and a power cut leave an empty file.
    yield* tolerating(["EINVAL", ...UNSUPPORTED], call(name, "fsync", fd));
    // A network file system may report a failed write only here.
    yield* this.close();
    if (old && backup !== undefined) yield* backUp(place, backup);
    try {
      yield* renameOver(temporary, place.path, name, () => this.standBack());
    } catch (error) {
      throw this.explained(error);
    }
    this.temporary = undefined;
    try {
      // Or a power cut could bring the old file back.
      yield* syncFolder(place.folderPath, name);
    } catch (error) {
      throw this.reworded(error, (cause) => `it was replaced, but a power cut may undo that: ${cause}`);
    }
  }

  /** Removes the new file unless it was committed. It never fails, so as not to hide the failure that led to it. */
  *discard(): Steps {
    yield* tolerating("any", this.close());
    yield* this.remove();
  }

  /** For the end of the program, under either runner: removes the new file at once. Its descriptor stays usable. */
  abandon(): void {
    run(this.remove());
  }

  /** Closes the program's own descriptor of the old file. Its lock goes too, so another may have come in between. */
  private *standBack(): Steps {
    const { place, old, closeOld } = this.destination;
    if (!old || !closeOld) return;
    yield* closeOld();
    const now = yield* call(this.name, "stat", place.path, EXACTLY);
    if (now.ino === old.ino && now.size === old.size && now.mtimeNs === old.mtimeNs) return;
    const reason = "was changed by another program during the edit, and has been left as that made it (ESTALE)";
    throw new IOError("ESTALE", "rename", { path: this.name, reason });
  }

  private *remove(): Steps {
    if (this.temporary !== undefined) yield* tolerating("any", call(this.name, "unlink", this.temporary));
    this.temporary = undefined;
  }

  private *close(): Steps {
    const { fd } = this;
    this.fd = undefined;
    if (fd !== undefined) yield* call(this.name, "close", fd);
  }

  /** The mode comes last, since a write and a change of owner both clear the set-ID bits. */
  private *takeOwnerAndMode(fd: number, old: BigIntStats): Steps {
    const { name } = this;
    let now = yield* call(name, "fstat", fd, EXACTLY);
    if (now.uid !== old.uid || now.gid !== old.gid) {
      // One at a time: a user who may not give a file away may still give it a group of their own.
      yield* tolerating(MAY_NOT_GIVE, call(name, "fchown", fd, -1, Number(old.gid)));
      yield* tolerating(MAY_NOT_GIVE, call(name, "fchown", fd, Number(old.uid), -1));
      now = yield* call(name, "fstat", fd, EXACTLY);
    }
    // A program must not come to run with the rights of whoever replaced it.
    const lost = (now.uid === old.uid ? 0 : SET_USER) | (now.gid === old.gid ? 0 : SET_GROUP);
    const mode = Number(old.mode) & 0o7777 & ~lost;
    if (mode !== (Number(now.mode) & 0o7777)) yield* tolerating(UNSUPPORTED, call(name, "fchmod", fd, mode));
  }

  /** If the file could be written though not replaced, the error says so. */
  private explained(error: unknown): unknown {
    const obstacle = this.destination.old && error instanceof IOError && OBSTACLES[error.syscall]?.[error.code];
    if (!obstacle) return error;
    const advice = 'to write it in place, which a crash can leave half done, use openText(path, "w")';
    return this.reworded(error, (cause) => `cannot be replaced, because ${obstacle}: ${cause}; ${advice}`);
  }

  private reworded(error: unknown, say: (cause: string) => string): unknown {
    if (!(error instanceof IOError)) return error;
    const { code, syscall } = error;
    return new IOError(code, syscall, { path: this.name, reason: say(`${errorMessage(code)} (${code})`) });
  }
}
