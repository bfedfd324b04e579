import type { File } from "../../IO/File";
import { checkInteger, checkOptions, checkFunction, wrongType } from "../../base/arguments";
import { isPath, type Path } from "../../sys/paths";
import { destinationOf } from "../../files/replace/destination";
import { run } from "../../sys/steps";
import { checkFinished } from "./callbacks";
import { fill } from "./output";

/**
 * Gives a file new contents, all at once or not at all. It calls `write` with a byte handle on a new file, which takes
 * the place of `path` if `write` returns and is removed if it throws. The mode, the owner and a symbolic link stay. Every
 * failure throws an {@link IOError}.
 *
 * @param write May push layers on `out`, pass it to {@link openText} or close it. If a write or a close fails, even one
 * that it catches, nothing is replaced. It must not be async.
 * @param options `permissions` are those of a file that does not exist yet: `0o666` less the umask by default.
 * @returns What `write` returned.
 *
 * @example
 * ```ts
 * import { replaceFile } from "perlio";
 *
 * replaceFile("squares.txt.gz", (out) => {
 *   out.binmode(":gzip");
 *   for (const n of [1, 2, 3]) out.printf("%d %d\n", n, n * n);
 * });
 * ```
 * @group Whole files
 */
export function replaceFile<Result>(
  path: Path,
  write: (out: File) => Result,
  options: { permissions?: number } = {},
): Result {
  if (!isPath(path)) throw wrongType("path", "a path", path);
  checkFunction("write", write);
  checkOptions(options, ["permissions"]);
  const permissions = options.permissions == null ? undefined : checkInteger("permissions", options.permissions, 0);
  return fill(run(destinationOf(path)), permissions, (out) => checkFinished("write", write(out)));
}
