import { checkString } from "../base/arguments";
import { isWide } from "../base/strings";

/** For each byte, whether it needs a backslash. */
const IS_SPECIAL_BYTE = Array.from({ length: 256 }, (_, byte) => /\W/.test(String.fromCharCode(byte)));
const SPECIAL_IN_TEXT =
  /[\p{Pattern_Syntax}\p{Pattern_White_Space}\p{White_Space}\p{Default_Ignorable_Code_Point}\p{Cc}]/gu;

/**
 * Returns `text` with a backslash before each character that is not an ASCII letter, a digit or `_`. The result matches
 * only `text` in {@link re} and {@link split}, and in {@link glob} except on Windows. If `text` has a character above
 * 0xFF, only symbols, white space and invisible characters are escaped outside ASCII. Perl: `quotemeta`.
 *
 * @example
 * ```ts
 * import { quotemeta, re } from "perlio";
 *
 * console.log(quotemeta("1+1")); // 1\+1
 * console.log(re(`^${quotemeta("1+1")}=`).test("1+1=2")); // true
 * ```
 * @group Patterns
 */
export function quotemeta(text: string): string {
  checkString("text", text);
  return isWide(text) ? text.replace(SPECIAL_IN_TEXT, "\\$&") : quoteBytes(text);
}

/** This loop is several times as fast as `replace`. */
function quoteBytes(text: string): string {
  let quoted = "";
  let start = 0;
  for (let index = 0; index < text.length; index++) {
    if (!IS_SPECIAL_BYTE[text.charCodeAt(index)]) continue;
    quoted += `${text.slice(start, index)}\\`;
    start = index;
  }
  return quoted + text.slice(start);
}
