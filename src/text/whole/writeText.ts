import type { TextOptions } from "../../open/textOptions";
import { encodeText } from "../../whole/encodeText";
import { checkString, wrongType } from "../../base/arguments";
import { lazily } from "../../base/lazily";
import { isPath, type Path } from "../../sys/paths";
import { destinationOf } from "../../files/replace/destination";
import { run } from "../../sys/steps";
import { fillWith } from "./output";

const formats = lazily(() => require("../../open/textFormat") as typeof import("../../open/textFormat"));

/**
 * Makes `text` the contents of a file, all at once or not at all, as {@link replaceFile} does. It is saved in the format
 * that the options give, whatever the old file had: by default UTF-8 with `"\n"`. Every failure throws an {@link IOError}.
 *
 * @example
 * ```ts
 * import { writeText } from "perlio";
 *
 * writeText("for-excel.csv", "città,prezzo\nZürich,€5\n", { bom: true, newline: "\r\n" });
 * writeText("token", "s3cret\n", { permissions: 0o600 });
 * ```
 * @group Whole files
 */
export function writeText(path: Path, text: string, options: TextOptions = {}): void {
  if (!isPath(path)) throw wrongType("path", "a path", path);
  checkString("text", text);
  const destination = run(destinationOf(path));
  const lineEnd = options?.newline === "auto" ? formats().oldLineEnd(path, options) : undefined;
  fillWith(destination, options?.permissions ?? undefined, encodeText(text, options, destination.name, lineEnd));
}
