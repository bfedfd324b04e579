import type { Path } from "../sys/paths";
import { run } from "../sys/steps";
import type { WriteOptions } from "../whole/options";
import { synchronousHalf } from "../whole/synchronous";
import { writeSteps } from "../whole/write";
import { runHandlersIfSafe } from "../sys/interruptions";

/**
 * Makes `text` the contents of a file, all at once or not at all, as {@link replaceFile} does. The options give the
 * format, whatever the old file had: by default UTF-8 with `"\n"`. A failure always throws an {@link IOError}.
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
export function writeText(path: Path, text: string, options: WriteOptions = {}): void {
  runHandlersIfSafe();
  run(writeSteps(synchronousHalf, path, text, options));
}
