import type { File } from "../IO/File";
import type { Path } from "../sys/paths";
import { run } from "../sys/steps";
import type { WriteOptions } from "../whole/options";
import { synchronousHalf } from "../whole/synchronous";
import { replaceSteps } from "../whole/write";
import { runHandlersIfSafe } from "../sys/interruptions";

/**
 * Gives a file new contents, all at once or not at all. It calls `write` with a handle on a new file, which takes the
 * place of `path` if `write` returns and is removed if it throws. The file keeps its owner, mode, access list and
 * extended attributes, and a symbolic link stays. A failure always throws an {@link IOError}.
 *
 * @param write May push layers on `out` or close it. If a write or a close fails, nothing is replaced, even if `write`
 * catches the error. It must not be async.
 * @param options With `encoding`, `newline`, `bom` or `invalid`, `out` is a text handle, as from {@link openText}.
 * Otherwise it moves bytes.
 * @returns What `write` returned.
 *
 * @example
 * ```ts
 * import { replaceFile } from "perlio";
 *
 * replaceFile("prices.txt", (out) => out.say("café: €3"), { encoding: "utf-8" });
 * replaceFile("squares.txt.gz", (out) => {
 *   out.binmode(":gzip");
 *   for (const n of [1, 2, 3]) out.printf("%d %d\n", n, n * n);
 * });
 * ```
 * @group Whole files
 */
export function replaceFile<Result>(path: Path, write: (out: File) => Result, options: WriteOptions = {}): Result {
  runHandlersIfSafe();
  return run(replaceSteps(synchronousHalf, path, write, options));
}
