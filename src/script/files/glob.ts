import { checkString } from "../../base/arguments";
import { attempt } from "../../files/attempt";
import { expand } from "../../files/glob";
import { syntax } from "../../files/syntax";

/**
 * Returns the names that match a pattern with `*`, `?`, `[a-z]`, `{one,other}` and `~`, in alphabetical order. White
 * space separates patterns, unless it is quoted. A pattern with no wildcard is returned even if no such file exists.
 * Perl: `glob`.
 *
 * @example
 * ```ts
 * import { glob, say } from "perlio";
 *
 * for (const name of glob("*.c *.h 'old notes'/*.txt")) say(name);
 * ```
 * @group File operations
 */
export function glob(pattern: string): string[] {
  checkString("pattern", pattern);
  return attempt([], () => expand(syntax, pattern));
}
