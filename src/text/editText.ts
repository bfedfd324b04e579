import type { Path } from "../sys/paths";
import { run } from "../sys/steps";
import { editSteps } from "../whole/edit";
import type { EditOptions } from "../whole/options";
import { synchronousHalf } from "../whole/synchronous";
import { synchronousEditor } from "../whole/synchronousEditor";
import { runHandlersIfSafe } from "../sys/interruptions";

/**
 * Replaces the text of a file with `edit(text)`, all at once or not at all. It keeps the file's encoding, byte order mark
 * and line ends, and does not touch a file whose text is unchanged. A failure always throws an {@link IOError}.
 *
 * @param edit Runs under `flock` on the file, so processes that edit it at the same time lose no update. It is given
 * `"\n"` for the file's line ends if they are all alike, and otherwise gets them as they are.
 * @param options `encoding: "detect"` and `invalid: "replace"` are refused, because they could damage the text.
 * @returns Whether the file changed.
 *
 * @example
 * ```ts
 * import { editText, writeText } from "perlio";
 *
 * writeText("app.ini", "[server]\nport=80\n", { encoding: "utf-16", newline: "\r\n" });
 * console.log(editText("app.ini", (text) => text.replace(/^port=.*$/m, "port=8080"))); // true
 * editText("runs", (text) => `${Number(text) + 1}\n`, { create: true });
 * ```
 * @group Whole files
 */
export function editText(path: Path, edit: (text: string) => string, options: EditOptions = {}): boolean {
  runHandlersIfSafe();
  return run(editSteps(synchronousHalf, synchronousEditor, path, edit, options));
}
