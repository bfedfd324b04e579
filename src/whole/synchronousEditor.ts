import { LOCK_EX } from "../sys/constants";
import { deadlock } from "./EditLocks";
import type { Editor } from "./Half";
import { refusePromise } from "./synchronous";

export const synchronousEditor: Editor = {
  lock(file) {
    file.flock(LOCK_EX);
    return true;
  },

  // No other edit of this thread can go on while this one blocks.
  waitForEdit(_other, _released, name) {
    throw deadlock(name);
  },

  callEdit: (edit, text) => refusePromise("edit", edit(text)),
};
