import { IOError } from "../base/errors";
import type { FileDestination } from "../files/replace/destination";
import { LOCK_UN } from "../sys/constants";
import type { Descriptor } from "../sys/Descriptor";
import { hasKoffi, isWindows } from "../sys/native";
import { call, EXACTLY, pause, release, type Steps, tolerating, wait } from "../sys/steps";
import type { Editor } from "./Half";

const LONGEST_PAUSE_MILLISECONDS = 32;

type Unlock = () => void;

/**
 * The locks that the edits of this thread hold. An entry is added and removed in the same synchronous step as the
 * system's lock, so a synchronous edit never blocks on a lock that only this thread's event loop could release.
 */
const held = new Map<string, { editor: Editor; released: Promise<void> }>();

export function deadlock(name: string): IOError {
  const reason = "this program is editing it already or has it locked, and would wait for itself for ever (EDEADLK)";
  return new IOError("EDEADLK", "flock", { path: name, reason });
}

/** The locks of one try at an edit. Whatever happens, run `releaseAll` last. */
export class EditLocks {
  private unlockName: Unlock | undefined;
  private unlockFile: Unlock | undefined;
  private file: Descriptor | undefined;

  constructor(
    private readonly editor: Editor,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** Locks the real name: on Windows against all processes, and elsewhere, if there is no file to lock, in this thread. */
  *lockName({ place, name, old }: FileDestination): Steps {
    if (isWindows && hasKoffi()) {
      const { tryToLockName } = require("../sys/windows/turns") as typeof import("../sys/windows/turns");
      const path = place.path.toString();
      this.unlockName = yield* this.acquire(`name ${path.toUpperCase()}`, name, () => tryToLockName(path));
    } else if (!old) {
      this.unlockName = yield* this.acquire(`name ${place.raw}`, name, () => () => {});
    }
  }

  /** Locks `file` with `flock`, and takes over the descriptor. Its inode is the key, whatever name it was opened by. */
  *lockFile(file: Descriptor): Steps {
    this.file = file;
    const { dev, ino } = yield* call(file.name, "fstat", file.fd, EXACTLY);
    const tryToLock = (): Unlock | undefined => (this.editor.lock(file) ? () => unlockQuietly(file) : undefined);
    this.unlockFile = yield* this.acquire(`file ${dev}:${ino}`, file.name, tryToLock);
  }

  /** Unlocks and closes the file, if that has not been done. */
  *releaseFile(): Steps {
    const { file } = this;
    this.unlockFile?.();
    this.unlockFile = undefined;
    this.file = undefined;
    // Nothing was written through it, and an error now would have the caller make a finished edit again.
    if (file) yield* tolerating("any", release(file));
  }

  *releaseAll(): Steps {
    yield* this.releaseFile();
    this.unlockName?.();
  }

  private *acquire(key: string, name: string, tryToLock: () => Unlock | undefined): Steps<Unlock> {
    for (let longest = 1; ; longest = Math.min(2 * longest, LONGEST_PAUSE_MILLISECONDS)) {
      this.signal?.throwIfAborted();
      const other = held.get(key);
      const unlock = other ? undefined : tryToLock();
      if (unlock) return this.record(key, unlock);
      if (other) yield* wait(this.editor.waitForEdit(other.editor, other.released, name, this.signal));
      // There is no event for another process's unlock. The pause is random, or two could keep trying at the same moments.
      else yield* pause(1 + Math.random() * longest);
    }
  }

  private record(key: string, unlock: Unlock): Unlock {
    let wakeWaiters!: () => void;
    const released = new Promise<void>((resolve) => {
      wakeWaiters = resolve;
    });
    held.set(key, { editor: this.editor, released });
    return () => {
      held.delete(key);
      unlock();
      wakeWaiters();
    };
  }
}

function unlockQuietly(file: Descriptor): void {
  try {
    file.flock(LOCK_UN);
  } catch {
    // The close that follows releases the lock too.
  }
}
