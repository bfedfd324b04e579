/**
 * Comparing files. Perl: `File::Compare`.
 *
 * @module perlio/File/Compare
 * @group For ported scripts
 */
import { sourceOf } from "../../handle/pieces";
import { globOf, Handle } from "../../IO/Handle";
import { attempt } from "../../files/attempt";
import { stat, type Stats } from "../../files/calls";
import { areEqual, type Source, withSource } from "../../files/copying";
import { type Path, rawName } from "../../sys/paths";

/**
 * Returns 0 if two files have the same bytes, and 1 if they differ. If one cannot be read, it returns -1 and sets
 * {@link errno}. A handle is read from its current position, and stays open. Perl: `compare`.
 *
 * @example
 * ```ts
 * import { IO } from "perlio";
 * import { compare } from "perlio/File/Compare";
 *
 * console.log(compare(IO.File.fromBytes("one"), IO.File.fromBytes("other"))); // 1
 * ```
 * @group File::Compare
 */
export function compare(one: Path | Handle, other: Path | Handle): number {
  return attempt(-1, () => {
    if (!(one instanceof Handle || other instanceof Handle) && differByStatus(one, other)) return 1;
    return reading(one, (left) => reading(other, (right) => (areEqual(left, right) ? 0 : 1)));
  });
}

/** Whether `stat` alone shows a difference. Only the size of a plain file counts, and not a size of 0, as under /proc. */
function differByStatus(...paths: [Path, Path]): boolean {
  const names = paths.map((path) => rawName(path));
  const [one, other] = names.map(stat);
  const hasSize = (stats: Stats): boolean => stats.isFile() && stats.size > 0;
  if (one.isDirectory() !== other.isDirectory()) return true;
  if (!hasSize(one) || !hasSize(other) || one.size === other.size) return false;
  // Open both, so that a file that may not be read is still a failure.
  return names.every((name) => withSource(name, () => true));
}

function reading(file: Path | Handle, use: (source: Source) => number): number {
  return file instanceof Handle ? use(sourceOf(globOf(file))) : withSource(rawName(file), use);
}
