// Removes temporary files and directories.
import { errorMessage } from "../base/errors";
import { onExit } from "../process/exit";
import { isWindows } from "../sys/native";
import { writeWarning } from "../base/warnings";
import * as system from "./calls";
import { type RawName, scriptName } from "../sys/paths";
import { syntax } from "./syntax";
import { parentOf } from "./syntax/parts";
import { toAbsolute } from "./syntax/relative";

/** Removes `name` at the exit, even after a `chdir`. Returns a function that removes it earlier. */
export function removeLater(name: RawName, kind: "file" | "folder"): () => void {
  const path = toAbsolute(syntax, name, "", system.currentFolder);
  let removed = false;
  const remove = (): void => {
    if (removed) return;
    removed = true;
    cancel();
    if (kind === "folder") removeFolder(path);
    else system.ifPossible(() => system.unlink(path));
  };
  // Closing waits for the commands that may still be reading the file.
  const cancel = onExit(remove, "after closing");
  return remove;
}

function removeFolder(path: RawName): void {
  // Windows does not remove the current directory.
  if (isWindows) system.ifPossible(() => system.chdir(parentOf(syntax, path)));
  (require("./removeTree") as typeof import("./removeTree")).removeTree(path, {
    failed: (action, name, { code }) =>
      writeWarning(`cannot ${action} for ${scriptName(name)}: ${errorMessage(code)}.\n`),
  });
}
