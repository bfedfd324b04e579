import type { TextOptions } from "../open/textOptions";
import type { Path } from "../sys/paths";
import { run } from "../sys/steps";
import { readSteps } from "../whole/read";
import { openText } from "./openText";

/**
 * Returns the whole text of a file, as {@link openText} reads it: in the encoding that the file shows, without a byte
 * order mark, and with `"\n"` for every line end. A failure always throws an {@link IOError}.
 *
 * @example
 * ```ts
 * import { readText, writeText } from "perlio";
 *
 * writeText("settings.json", '{ "city": "Zürich" }\n', { encoding: "utf-16", newline: "\r\n" });
 * console.log(JSON.parse(readText("settings.json"))); // { city: 'Zürich' }
 * ```
 * @group Whole files
 */
export function readText(path: Path, options: TextOptions = {}): string {
  return run(readSteps(path, options, () => slurp(path, options)));
}

function slurp(path: Path, options: TextOptions): string {
  const file = openText(path, "r", options);
  try {
    return file.slurp();
  } finally {
    file.close();
  }
}
