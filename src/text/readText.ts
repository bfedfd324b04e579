import type { OpenTextOptions } from "../open/textOptions";
import { runHandlersIfSafe } from "../sys/interruptions";
import type { Path } from "../sys/paths";
import { run } from "../sys/steps";
import { readSteps } from "../whole/read";
import { SynchronousReading } from "../whole/SynchronousReading";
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
export function readText(path: Path, options: OpenTextOptions = {}): string {
  runHandlersIfSafe();
  const reading = new SynchronousReading(path, (source) => openText(source, "r", options));
  try {
    return run(readSteps(reading, path, options));
  } finally {
    reading.close();
  }
}
