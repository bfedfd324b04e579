import type { Path } from "../../sys/paths";
import type { FollowedLine } from "./Batch";
import type { FollowOptions } from "./settings";

/**
 * Gives the lines of a log as it grows, like `tail -F`, each with a checkpoint from which a later run can go on. It waits
 * for a log that is missing, and goes on with the new file after a rotation. With `rotated`, it gives every line once;
 * where it cannot, it calls `onGap` or warns.
 *
 * The loop ends when you leave it or abort `signal`. It rejects if the log exists at the start and cannot be opened, and
 * with `EILSEQ` at a line that cannot be decoded.
 *
 * @example
 * ```ts
 * import { follow, writeText } from "perlio/promises";
 *
 * await writeText("app.log", "started\nready\n");
 * for await (const { line, checkpoint } of follow("app.log", { rotated: true })) {
 *   console.log(line);
 *   await writeText("app.checkpoint", JSON.stringify(checkpoint));
 *   if (line === "ready") break;
 * }
 * // started
 * // ready
 * ```
 * @group Following
 */
export function follow(path: Path, options: FollowOptions = {}): AsyncIterableIterator<FollowedLine> {
  const { FollowedLines } = require("./FollowedLines") as typeof import("./FollowedLines");
  return new FollowedLines(path, options);
}
