// How `print`, `say`, `printf` and `write` hand over their arguments.
import { flatten, type Printable, toText } from "../format/value";
import type { Printer } from "../async/output";
import { printFormatted, printItems, printPlain } from "../handle/printing";
import { isBytes } from "../base/strings";

function copyOf(item: Printable): Printable {
  if (item === null || (typeof item !== "object" && typeof item !== "function")) return item;
  return isBytes(item) ? Buffer.from(item) : toText(item);
}

/** A format may ask an object, such as a `Date`, for its number instead. */
function copyForFormat(item: Printable): Printable {
  const copied = copyOf(item);
  if (typeof copied !== "string" || typeof item === "string") return copied;
  try {
    const number = Number(item);
    return { toString: () => copied, valueOf: () => number };
  } catch {
    return copied;
  }
}

const copy = (items: readonly Printable[]): Printable[] => flatten(items).map(copyOf);

export const PRINT: Printer<readonly Printable[]> = {
  print: (glob, items) => printItems(glob, items, undefined),
  copy,
};

export const SAY: Printer<readonly Printable[]> = { print: (glob, items) => printItems(glob, items, "\n"), copy };

export const PRINTF: Printer<[Printable, readonly Printable[]]> = {
  print: (glob, [format, values]) => printFormatted(glob, format, values),
  copy: ([format, values]) => [
    typeof format === "string" ? format : flatten([format]).map(copyForFormat),
    flatten(values).map(copyForFormat),
  ],
};

export const WRITE: Printer<Printable> = { print: printPlain, copy: copyOf };
