// editText, for both halves.
import { checkChoice, checkFunction } from "../base/arguments";
import { IOError } from "../base/errors";
import { destinationOf, type FileDestination, isStillAt } from "../files/replace/destination";
import { readToEnd } from "../files/transfers";
import { NO_BYTES } from "../PerlIO/Layer";
import { O_RDWR } from "../sys/constants";
import type { Descriptor } from "../sys/Descriptor";
import { type Path, systemPath } from "../sys/paths";
import { type Steps, tolerating, wait } from "../sys/steps";
import { EditLocks } from "./EditLocks";
import type { Edit, Editor, Half } from "./Half";
import { checkPath, type EditOptions, type Saving, savingOf } from "./options";
import { createWithBytes, saveBytes } from "./save";
import { TextEditor } from "./TextEditor";

interface Job {
  half: Half;
  editor: Editor;
  path: Path;
  edit: Edit;
  textEditor: TextEditor;
  saving: Saving;
  creates: boolean;
}

/** Whether the file changed, or "again" if someone else replaced, created or removed it before this edit could. */
type Outcome = boolean | "again";

/** Checks the arguments at once, and returns the steps to run. Their result is whether the file changed. */
export function editSteps(half: Half, editor: Editor, path: Path, edit: Edit, options: EditOptions): Steps<boolean> {
  const name = checkPath(path);
  checkFunction("edit", edit);
  const saving = savingOf(options, name, ["create"]);
  const creates = checkChoice("create", options.create ?? false, [true, false]);
  const textEditor = new TextEditor(name, saving.format ?? {});
  return editUntilDone({ half, editor, path, edit, textEditor, saving, creates });
}

function* editUntilDone(job: Job): Steps<boolean> {
  for (;;) {
    job.half.signal?.throwIfAborted();
    const destination = yield* destinationToEdit(job);
    const locks = new EditLocks(job.editor, job.half.signal);
    try {
      yield* locks.lockName(destination);
      const outcome = destination.old ? yield* editExisting(job, locks) : yield* editMissing(job);
      if (outcome !== "again") return outcome;
      // `edit` may have changed the current directory.
      if (!destination.old) job.path = destination.place.path;
    } finally {
      yield* locks.releaseAll();
    }
  }
}

function* editExisting(job: Job, locks: EditLocks): Steps<Outcome> {
  const path = systemPath(job.path);
  const file = yield* tolerating(job.creates ? ["ENOENT"] : [], openToLock(job));
  if (!file) return "again";
  yield* locks.lockFile(file);
  if (!(yield* isStillAt(file.fd, path, file.name))) return "again";
  // The file may have changed while this edit waited for the lock.
  const destination = yield* destinationToEdit(job);
  if (!destination.old) return "again";
  destination.closeOld = () => locks.releaseFile();

  const bytes = yield* applyEdit(job, yield* readToEnd(file.name, file.fd, Number(destination.old.size)));
  if (bytes) yield* saveBytes(job.half, destination, [bytes], job.saving);
  return bytes !== undefined;
}

/** There is no file to lock, and nobody may find it empty. So creators race, and each loser edits the winner's file. */
function* editMissing(job: Job): Steps<Outcome> {
  const destination = yield* destinationToEdit(job);
  if (destination.old) return "again";
  const bytes = yield* applyEdit(job, NO_BYTES);
  if (!bytes) return false;
  return (yield* createWithBytes(job.half, destination, [bytes], job.saving)) || "again";
}

/** NFS gives an exclusive lock only to a descriptor that may write. */
function* openToLock({ half, path }: Job): Steps<Descriptor> {
  return yield* wait(half.open(systemPath(path), O_RDWR));
}

/** The new bytes, or `undefined` if they are the old ones. */
function* applyEdit({ half, editor, edit, textEditor }: Job, old: Buffer): Steps<Buffer | undefined> {
  half.signal?.throwIfAborted();
  const draft = textEditor.open(old);
  return draft.bytesFor(yield* wait(editor.callEdit(edit, draft.text)));
}

/** Throws unless the path leads to a regular file that the user may write, or to a name that may be created. */
function* destinationToEdit({ path, creates }: Job): Steps<FileDestination> {
  const destination = yield* destinationOf(path);
  const { name } = destination;
  if (destination.kind !== "file") {
    const reason = "cannot be edited, because it is a device, a pipe or a descriptor; use readText and writeText";
    throw new IOError("EINVAL", "open", { path: name, reason });
  }
  if (!destination.old && !creates) throw new IOError("ENOENT", "open", { path: name });
  return destination;
}
