// What can be told about a template's size without running it.

import { gapToMultiple, type Item, type Operation, outsideOfString } from "./Item";

/** The bytes that `count` of an item's units take, for an item that holds data. */
function bytesFor({ letter, type }: Item, count: number): number {
  if (letter === "b" || letter === "B") return Math.ceil(count / 8);
  if (letter === "h" || letter === "H") return Math.ceil(count / 2);
  return count * (type?.size ?? 1);
}

/** The value of a count that is written as a template, as in `x[N2]`. */
export function measure(items: readonly Item[], operation: Operation): number {
  let total = 0;
  for (const item of items) {
    const { letter, bang, count } = item;
    if (item.counted === "star") throw new SyntaxError(`Within []-length '*' not allowed in ${operation}`);
    if ("@.wu".includes(letter)) throw new SyntaxError(`Within []-length '${letter}' not allowed in ${operation}`);
    if (letter === "(") total += count * measure(item.items, operation);
    else if (letter === "X") total -= bang ? total % (count || 1) : count;
    else if (letter === "x" && bang) total += gapToMultiple(total, count);
    else if (letter !== "%") total += bytesFor(item, count);
    if (total < 0) throw outsideOfString("X", operation);
  }
  return total;
}

/** Adds up `cost` over the items, with each group as often as the template itself repeats it. */
function sumOver(items: readonly Item[], cost: (item: Item) => number): number {
  const costs = items.map((item) => cost(item) + (item.count && item.count * sumOver(item.items, cost)));
  return costs.reduce((sum, one) => sum + one, 0);
}

/** How many times the template's counts make a group start. */
export function groupRepeats(items: readonly Item[]): number {
  return sumOver(items, ({ letter, count }) => (letter === "(" ? count : 0));
}

/** How many bytes the template's counts make `pack` write, whatever the values are. */
export function bytesWritten(items: readonly Item[]): number {
  return sumOver(items, (item) => ("(X.u%".includes(item.letter) ? 0 : bytesFor(item, item.count)));
}
