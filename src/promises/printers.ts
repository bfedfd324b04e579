// How `print`, `say`, `printf` and `write` hand over their arguments.
import { flatten, type Printable, toText } from "../format/value";
import type { Printer } from "../handle/async/output";
import { printFormatted, printItems, printPlain } from "../handle/printing";
import { isBytes } from "../sys/strings";

function copyOf(item: Printable): Printable {
  if (typeof item !== "object" && typeof item !== "function") return item;
  return isBytes(item) ? Buffer.from(item) : toText(item);
}

const copy = (items: readonly Printable[]): Printable[] => flatten(items).map(copyOf);

export const PRINT: Printer<readonly Printable[]> = {
  print: (glob, items) => printItems(glob, items, undefined),
  copy,
};

export const SAY: Printer<readonly Printable[]> = { print: (glob, items) => printItems(glob, items, "\n"), copy };

export const PRINTF: Printer<[Printable, readonly Printable[]]> = {
  print: (glob, [format, values]) => printFormatted(glob, format, values),
  copy: ([format, values]) => [typeof format === "string" ? format : copy([format]), copy(values)],
};

export const WRITE: Printer<Printable> = { print: printPlain, copy: copyOf };
