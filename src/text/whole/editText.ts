import type { TextOptions } from "../../open/textOptions";
import { TextEditor } from "../../whole/TextEditor";
import { checkFunction, wrongType } from "../../base/arguments";
import { LOCK_EX, O_RDWR } from "../../sys/constants";
import { Descriptor } from "../../sys/Descriptor";
import { isPath, nameInErrors, type Path, systemPath } from "../../sys/paths";
import { type FileDestination, isStillAt } from "../../files/replace/destination";
import { destinationToEdit, noteLock, refuseOwnLock, takeTurn } from "../../files/replace/editing";
import { atOnce, run } from "../../sys/steps";
import { checkFinished } from "./callbacks";
import { fillWith } from "./output";

type Edit = (text: string) => string;

/**
 * Replaces the text of a file with `edit(text)`, all at once or not at all, and keeps its encoding, byte order mark and
 * line ends. An unchanged file is not touched, and the unchanged start and end of a changed one keep their bytes. Every
 * failure throws an {@link IOError}.
 *
 * @param edit Runs once, under `flock` on the file, so processes that edit it at once lose no update. It is given `"\n"`
 * for the file's line ends if they are all alike, and otherwise gets them as they are.
 * @param options As for reading, but `"detect"` and `invalid: "replace"` are refused, since they could damage the text.
 * @returns Whether the file changed.
 *
 * @example
 * ```ts
 * import { editText, writeText } from "perlio";
 *
 * writeText("app.ini", "[server]\nport=80\n", { encoding: "utf-16", newline: "\r\n" });
 * console.log(editText("app.ini", (text) => text.replace(/^port=.*$/m, "port=8080"))); // true
 * ```
 * @group Whole files
 */
export function editText(path: Path, edit: (text: string) => string, options: TextOptions = {}): boolean {
  if (!isPath(path)) throw wrongType("path", "a path", path);
  checkFunction("edit", edit);
  const editor = new TextEditor(nameInErrors(systemPath(path)), options);
  const endTurn = run(takeTurn(path));
  try {
    return lockAndEdit(path, editor, edit);
  } finally {
    endTurn();
  }
}

function lockAndEdit(path: Path, editor: TextEditor, edit: Edit): boolean {
  for (;;) {
    refuseOwnLock(run(destinationToEdit(path)));
    // NFS gives an exclusive lock only to a writer.
    const file = Descriptor.open(path, O_RDWR, 0);
    const unlock = unlocking(file);
    try {
      file.flock(LOCK_EX);
      if (!run(isStillAt(file.fd, systemPath(path), file.name))) continue;
      const destination = { ...run(destinationToEdit(path)), closeOld: () => atOnce(unlock) };
      return editLocked(destination, file, editor, edit);
    } finally {
      unlock();
    }
  }
}

function editLocked(destination: FileDestination, file: Descriptor, editor: TextEditor, edit: Edit): boolean {
  const forget = noteLock(destination);
  try {
    const draft = editor.open(Buffer.concat(Array.from(file.reread(true, 0), (chunk) => Buffer.from(chunk))));
    const bytes = draft.bytesFor(checkFinished("edit", edit(draft.text)));
    if (bytes) fillWith(destination, undefined, bytes);
    return bytes !== undefined;
  } finally {
    forget();
  }
}

/** The function that closes `file`, once. */
function unlocking(file: Descriptor): () => void {
  let isOpen = true;
  return () => {
    try {
      if (isOpen) file.release();
    } catch {
      // Nothing was written through it, and an error now would have the caller make a finished edit again.
    }
    isOpen = false;
  };
}
