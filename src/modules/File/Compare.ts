/**
 * Comparing files. Perl: `File::Compare`.
 *
 * @module perlio/File/Compare
 */
import { sourceOf } from "../../handle/pieces";
import { globOf, Handle } from "../../IO/Handle";
import { attempt } from "../../sys/files/attempt";
import { areEqual, type Source, withSource } from "../../sys/files/copying";
import { rawName } from "../../sys/files/raw";
import type { Path } from "../../sys/paths";

/**
 * 0 if two files have the same bytes, 1 if they differ, and -1, with `errno`, if one cannot be read. A handle is read
 * from where it is, and stays open.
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
  return attempt(-1, () => reading(one, (left) => reading(other, (right) => (areEqual(left, right) ? 0 : 1))));
}

function reading(file: Path | Handle, use: (source: Source) => number): number {
  return file instanceof Handle ? use(sourceOf(globOf(file))) : withSource(rawName(file), use);
}
