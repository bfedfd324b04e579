import { checkString } from "../base/arguments";
import { compile, patternOf } from "./compile";

/**
 * Returns a `RegExp` that matches as the pattern does in Perl: `.` matches `\r`, `$` matches before a final newline, and
 * `\s` matches no part of a UTF-8 character. `\A`, `\z`, `\h`, `\R`, `\Q…\E` and POSIX classes work too. A pattern that
 * is invalid, or that a `RegExp` cannot express, throws a `SyntaxError` that names the cause. Perl: `qr`.
 *
 * Translations are cached, so `re` may be called in a loop. With `g` or `y`, each call returns a new object.
 *
 * @param pattern - In Perl's syntax. Of a `RegExp`, the source and the flags are used.
 * @param flags - Perl's `i`, `m`, `s`, `x`, `xx`, `n` and `a`, and JavaScript's `g`, `y` and `d`. Classes such as `\w`
 * hold only ASCII characters, unless the flag `u` is given.
 *
 * @example
 * ```ts
 * import { re } from "perlio";
 *
 * console.log(re(/^(\w+)=(.*)$/).exec("user=ann\n")?.[2]); // ann
 * console.log(re("^ [[:alpha:]]+ \\z  # letters only", "xu").test("Zoë")); // true
 * ```
 * @group Patterns
 */
export function re(pattern: string | RegExp, flags?: string): RegExp {
  const own = patternOf(pattern);
  return compile({ text: own.text, flags: own.flags + checkString("flags", flags ?? "") });
}
