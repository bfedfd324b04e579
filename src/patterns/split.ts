import { checkInteger, checkString } from "../base/arguments";
import { lazily } from "../base/lazily";
import { splitAtSpace } from "./splitAtSpace";

const byPattern = lazily(() => require("./splitByPattern") as typeof import("./splitByPattern"));

/**
 * Cuts `text` into fields, and returns them. Empty fields at the end are dropped. The groups that a pattern captures are
 * returned between the fields, as `undefined` if they took no part in the match. A bad pattern throws a `SyntaxError`.
 * Perl: `split`.
 *
 * @param pattern - `" "` cuts at runs of white space, and ignores white space at the start. Any other string, or a
 * `RegExp`, is a pattern for {@link re}. White space and classes are ASCII's unless `text` has a character above 0xFF.
 * @param text - The string to cut.
 * @param limit - A positive number is the most fields to return. With any number but 0, empty fields at the end are kept.
 *
 * @example
 * ```ts
 * import { split } from "perlio";
 *
 * console.log(split(" ", "  GET /index.html 200\n")); // [ 'GET', '/index.html', '200' ]
 * console.log(split(/ ?= ?/, "query = a=b", 2)); // [ 'query', 'a=b' ]
 * console.log(split(":", "a::b::").length, split(":", "a::b::", -1).length); // 3 5
 * ```
 * @group Patterns
 */
export function split(pattern: string | RegExp, text: string, limit?: number): string[] {
  checkString("text", text);
  if (limit !== undefined && limit !== Infinity) checkInteger("limit", limit);
  if (pattern === " " && !limit) return splitAtSpace(text);
  if (isSpaceRun(pattern) && !limit) return withLeadingField(text, splitAtSpace(text));
  const cuts = limit !== undefined && limit > 0 ? limit - 1 : Infinity;
  const fields = byPattern().splitByPattern(pattern, text, cuts);
  if (!limit) while (fields.length > 0 && !fields[fields.length - 1]) fields.pop();
  else if (fields.length === 1 && fields[0] === "") fields.pop();
  return fields;
}

/** Whether the pattern is `\s+`, which is common enough to share the fast path of `" "`. */
function isSpaceRun(pattern: string | RegExp): boolean {
  return pattern instanceof RegExp ? pattern.source === "\\s+" && !pattern.unicode : pattern === "\\s+";
}

/** Unlike `" "`, the pattern `\s+` gives an empty field before white space at the start. */
function withLeadingField(text: string, fields: string[]): string[] {
  if (fields.length > 0 && !text.startsWith(fields[0])) fields.unshift("");
  return fields;
}
