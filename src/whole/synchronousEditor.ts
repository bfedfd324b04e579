import { tryToLock } from "../files/replace/locking";
import { LOCK_EX } from "../sys/constants";
import { hasFileLock } from "../sys/fileLocks";
import { deadlock } from "./EditLocks";
import type { Editor } from "./Half";
import { refusePromise } from "./synchronous";

export const synchronousEditor: Editor = {
  lock(file) {
    if (tryToLock(file)) return true;
    // A handle of this thread could not be unlocked while the thread blocks.
    if (hasFileLock(file.fd)) throw deadlock(file.name);
    file.flock(LOCK_EX);
    return true;
  },

  // No other edit of this thread can go on while this one blocks.
  waitForEdit(_other, _released, name) {
    throw deadlock(name);
  },

  callEdit: (edit, text) => refusePromise("edit", edit(text)),
};
