import { checkString } from "../../base/arguments";
import { emitWarning } from "../../base/warnings";
import { cached } from "../../base/cache";
import { flatten, type Printable } from "../value";
import type { Item } from "./Item";
import { bytesWritten } from "./measure";
import { checkResultSize, Output } from "./Output";
import { Packer, takesLength } from "./Packer";
import { parseTemplate } from "./template";

const compile = cached((source) => {
  const items = parseTemplate(source, "pack");
  checkResultSize(bytesWritten(items));
  if (overlooksSlash(items)) {
    emitWarning("As in Perl, '/' is ignored on the item right after a group in pack; put x0 between them\n");
  }
  return items;
});

function overlooksSlash(items: readonly Item[]): boolean {
  return items.some((item, index) => item.isLength !== takesLength(items, index) || overlooksSlash(item.items));
}

/**
 * Lays values out as binary data by a template: Perl's `pack`, with every letter but `p`, `P` and `D`.
 *
 * The result is a byte string, or text if the template starts with `U`, has `U0`, or is given a character above 0xFF.
 * Arrays among the values are flattened, and a missing value counts as `undefined`.
 *
 * @throws SyntaxError for a mistake in the template.
 * @throws RangeError for a value that its letter cannot hold, such as NaN for an integer, or a count beyond the limits.
 * @example
 * ```ts
 * import { pack } from "perlio";
 *
 * const record = pack("n C/a*", 258, "tea");
 * console.log(Buffer.from(record, "latin1")); // <Buffer 01 02 03 74 65 61>
 * ```
 * @group Formatting
 */
export function pack(template: string, ...values: Printable[]): string {
  const items = compile(checkString("template", template));
  const out = new Output();
  if (items[0]?.letter === "U") out.becomeText();
  new Packer(out, flatten(values)).run(items);
  return out.finish();
}
