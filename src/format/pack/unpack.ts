import { checkString, wrongType } from "../../base/arguments";
import { isBytes, isWide } from "../../base/strings";
import { cached } from "../../base/cache";
import { type Data, sliceOf } from "./data";
import { Input } from "./Input";
import type { Item } from "./Item";
import { Layout } from "./Layout";
import { parseTemplate } from "./template";
import { Unpacker, type Value } from "./Unpacker";
import { encodeText } from "./utf8";

interface Template {
  readonly items: readonly Item[];
  readonly layout: Layout | undefined;
  /** A `U` as the very first character starts the template in `U0` mode. */
  readonly startsInU0: boolean;
  /** Whether the template looks at the UTF-8 of the data, so that even bytes are taken as text. */
  readonly needsText: boolean;
}

const compile = cached((source): Template => {
  const items = parseTemplate(source, "unpack");
  const bare = source.replace(/#[^\n]*\n?/g, "");
  const startsInU0 = bare.startsWith("U");
  return { items, layout: Layout.of(items), startsInU0, needsText: startsInU0 || bare.includes("U0") };
});

/**
 * Takes binary data apart by a template: Perl's `unpack`, with every letter but `p`, `P` and `D`.
 *
 * The result is always an array, whose type the caller may state as `T`. An integer is a `bigint` only beyond the safe
 * range. Where the data runs out, numbers are left out and strings are short or empty.
 *
 * @throws SyntaxError for a mistake in the template.
 * @throws RangeError for a move outside the data, or a count beyond the limits.
 * @example
 * ```ts
 * import { unpack } from "perlio";
 *
 * const [id, name] = unpack<[number, string]>("n A6", "\x01\x02tea   ");
 * console.log(id, name); // 258 tea
 * ```
 * @group Formatting
 */
export function unpack<T extends unknown[] = (string | number | bigint)[]>(
  template: string,
  data: string | Uint8Array,
): T {
  const compiled = compile(checkString("template", template));
  if (typeof data !== "string" && !isBytes(data)) throw wrongType("data", "a string or a Uint8Array", data);
  const wide = typeof data === "string" && isWide(data);
  const { layout } = compiled;
  return (
    layout !== undefined && !wide && data.length >= layout.size ? layout.read(data) : run(compiled, data, wide)
  ) as T;
}

function run({ items, startsInU0, needsText }: Template, data: Data, wide: boolean): Value[] {
  const isText = wide || needsText;
  const input = new Input(isText ? encodeText(sliceOf(data, 0, data.length)) : data);
  input.isText = isText;
  input.characterMode = isText && !startsInU0;
  const unpacker = new Unpacker(input, wide);
  unpacker.run(items);
  return unpacker.values;
}
