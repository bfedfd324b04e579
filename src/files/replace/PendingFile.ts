import { IOError } from "../../base/errors";
import { emitWarning } from "../../base/warnings";
import { onExit } from "../../process/exit";
import { O_CREAT, O_EXCL, O_RDWR } from "../../sys/constants";
import { Descriptor } from "../../sys/Descriptor";
import { isMainThread, isWindows } from "../../sys/native";
import { systemName, type SystemPath } from "../../sys/paths";
import { call, release, run, type Steps, tolerating } from "../../sys/steps";
import { Access } from "../access/Access";
import type { Original } from "../access/Protection";
import { beside, createUnique } from "../temporary";
import { syncIfPossible } from "../transfers";
import { removeOnceCreated } from "./exiting";
import type { Place } from "./places";
import { publishIfMissing, renameOver } from "./publishing";

const OWNER_WRITES = 0o200;

export interface PendingOptions {
  /** The file whose owner, mode, access list and attributes the new one gets. */
  original?: Original | undefined;
  /** The mode, less the umask, if there is no original. */
  permissions?: number | undefined;
  /** With `false`, nothing waits for the disk. */
  sync?: boolean | undefined;
}

/**
 * A temporary file that gets its name once it is complete. Run `create`, write to the descriptor, run `finish`, and then
 * `rename` or `linkIfMissing`. Whatever happens, run `discard` last. If the program exits before, the file is removed.
 */
export class PendingFile {
  /** The temporary name, for as long as it has to be removed. */
  private temporary: SystemPath | undefined;
  /** Set while the call that creates the file may still be in the thread pool. */
  private isBeingCreated = false;
  private file: Descriptor | undefined;
  private access: Access | undefined;
  /** Given only if the file gets its name. */
  private warning: string | undefined;
  private cancelAtExit: (() => void) | undefined;

  /** `place` is the name that the file is to get, and `name` what errors call it. */
  constructor(
    private readonly place: Place,
    private readonly name: string,
    private readonly options: PendingOptions,
  ) {}

  /** Returns a descriptor that reads and writes the file. A handle on it needs a hold of its own: `new Descriptor(fd)`. */
  *create(): Steps<number> {
    const { place, name } = this;
    const { original } = this.options;
    if (original) this.access = yield* Access.of(original, name);
    this.cancelAtExit = onExit(() => this.removeAtExit(), "after closing");
    // In the same directory, because `rename` does not cross file systems.
    this.file = yield* createUnique(beside(place.raw), (candidate) => this.createAt(systemName(candidate)));
    const { fd } = this.file;
    if (this.access?.protection.prepare) yield* this.access.protection.prepare({ fd, path: this.path, name });
    return fd;
  }

  /** Call it after the last write. It closes the descriptor. */
  *finish(): Steps {
    const { file, name } = this;
    if (!file) throw new IOError("EBADF", "rename", { path: name });
    if (this.access) this.warning = yield* this.access.giveTo({ fd: file.fd, path: this.path, name });
    // Without this, the name could reach the disk before the contents, and a power cut leave an empty file.
    if (this.options.sync !== false) yield* syncIfPossible(name, file.fd);
    // A network file system may report a failed write only here.
    yield* this.close();
  }

  /** Gives the file its name, in place of any file that has it. See `renameOver` for `beforeRetry`. */
  *rename(beforeRetry?: () => Steps): Steps {
    yield* renameOver(this.path, this.place.path, this.name, beforeRetry);
    this.temporary = undefined;
    if (this.warning) emitWarning(this.warning);
  }

  /** Gives the file its name, or returns `false` if another file has it. */
  *linkIfMissing(): Steps<boolean> {
    const isPublished = yield* publishIfMissing(this.path, this.place, this.name);
    yield* this.remove();
    // On Windows, Node may clear the read-only attribute to remove a name, and a file's names share their attributes.
    const { permissions = 0o666 } = this.options;
    if (isPublished && isWindows && (permissions & OWNER_WRITES) === 0) {
      yield* call(this.name, "chmod", this.place.path, permissions);
    }
    return isPublished;
  }

  /** Removes the file unless it has got its name. It never fails, so as not to hide the failure that led to it. */
  *discard(): Steps {
    yield* tolerating("any", this.close());
    yield* this.remove();
    this.cancelAtExit?.();
  }

  private get path(): SystemPath {
    if (this.temporary === undefined) throw new IOError("EBADF", "rename", { path: this.name });
    return this.temporary;
  }

  private *createAt(path: SystemPath): Steps<Descriptor> {
    const { access, name } = this;
    const mode = access?.privateMode ?? this.options.permissions ?? 0o666;
    this.temporary = path;
    this.isBeingCreated = true;
    try {
      const foreign = access?.protection.create && (yield* access.protection.create(path, mode));
      // In a worker, node:fs warns when it closes a descriptor that it did not open.
      if (foreign !== undefined)
        return isMainThread() ? Descriptor.fromNode(foreign, name) : Descriptor.fresh(foreign, name);
      // O_EXCL takes no file, and follows no link, that someone else has put there.
      return Descriptor.fromNode(yield* call(name, "open", path, O_RDWR | O_CREAT | O_EXCL, mode), name);
    } catch (error) {
      this.temporary = undefined;
      throw error;
    } finally {
      this.isBeingCreated = false;
    }
  }

  private *close(): Steps {
    const { file } = this;
    this.file = undefined;
    if (file) yield* release(file);
  }

  private *remove(): Steps {
    if (this.temporary !== undefined) yield* tolerating("any", call(this.name, "unlink", this.temporary));
    this.temporary = undefined;
  }

  private removeAtExit(): void {
    if (this.isBeingCreated) removeOnceCreated(this.path, this.place.folderPath, this.name);
    else run(this.remove());
  }
}
