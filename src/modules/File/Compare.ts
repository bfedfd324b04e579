/**
 * Comparing files. Perl: `File::Compare`.
 *
 * @module perlio/File/Compare
 * @group Reference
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
    try {
      return haveSameBytes(one, other) ? 0 : 1;
    } catch (error) {
      // A directory cannot be read, but it does differ from a file.
      if (one instanceof Handle || other instanceof Handle || isDirectory(one) === isDirectory(other)) throw error;
      return 1;
    }
  });
}

function haveSameBytes(one: Path | Handle, other: Path | Handle): boolean {
  return reading(one, (left, leftStats) =>
    reading(other, (right, rightStats) => !sizesDiffer(leftStats, rightStats) && areEqual(left, right)),
  );
}

/** Only the size of a plain file counts, and not a size of 0, as under /proc. */
function sizesDiffer(one: Stats | undefined, other: Stats | undefined): boolean {
  if (!one?.isFile() || !other?.isFile()) return false;
  return one.size > 0 && other.size > 0 && one.size !== other.size;
}

function isDirectory(path: Path): boolean {
  return stat(rawName(path)).isDirectory();
}

function reading(file: Path | Handle, use: (source: Source, stats?: Stats) => boolean): boolean {
  return file instanceof Handle ? use(sourceOf(globOf(file))) : withSource(rawName(file), use);
}
