import type { Layer } from "../PerlIO/Layer";
import { checkOptions } from "../base/arguments";
import { checkedGlob } from "./checked";
import type { Handle } from "../IO/Handle";

/** The bit in a layer's flags that says that it moves characters. Perl: `PerlIO::F_UTF8`. */
export const F_UTF8 = 0x8000;

const F_CANWRITE = 0x200;
const F_CANREAD = 0x400;
const F_APPEND = 0x2000;
const F_CRLF = 0x4000;
const F_OPEN = 0x200000;
const F_FASTGETS = 0x400000;

/**
 * The handle's layers from the bottom up, with `"utf8"` after each one that moves characters. It is `[]` if the handle
 * is not open, or if `output` is set and it is not open for writing. Perl: `PerlIO::get_layers`.
 *
 * @example
 * ```ts
 * import { IO, PerlIO } from "perlio";
 *
 * using file = new IO.File("out.txt", ">:encoding(latin1)");
 * console.log(PerlIO.get_layers(file)); // [ 'unix', 'perlio', 'encoding(iso-8859-1)', 'utf8' ]
 * ```
 */
export function get_layers(
  handle: Handle,
  options?: { output?: boolean | undefined; details?: false | undefined },
): string[];
/** With `details`, three elements for each layer: its name, its argument or `undefined`, and its flags. */
export function get_layers(
  handle: Handle,
  options: { output?: boolean | undefined; details: boolean },
): (string | number | undefined)[];
export function get_layers(
  handle: Handle,
  options: { output?: boolean | undefined; details?: boolean | undefined } = {},
): (string | number | undefined)[] {
  const { stream } = checkedGlob(handle);
  checkOptions(options, ["input", "output", "details"]);
  if (!stream || stream.closed || (options.output && !stream.context.access.write)) return [];
  if (!options.details) return stream.stack.layerNames();
  return stream.stack.named().flatMap((layer) => [layer.name, layer.argument, flagsOf(layer)]);
}

function flagsOf({ name, utf8, context: { access } }: Layer): number {
  const bits: [boolean, number][] = [
    [access.write, F_CANWRITE],
    [access.read, F_CANREAD],
    [access.append, F_APPEND],
    [name === "crlf", F_CRLF],
    [utf8, F_UTF8],
    [name === "unix" || name === "scalar" || name === "stdio", F_OPEN],
    [name !== "unix", F_FASTGETS],
  ];
  return bits.reduce((flags, [isSet, bit]) => (isSet ? flags | bit : flags), 0);
}
