// Turns a picture and its values into text, repeating `~~` lines until they are blank.

import { isRef } from "../base/ref";
import { cached } from "../base/cache";
import { type Cell, LineFiller } from "./fields";
import { neverEnds, parsePicture, type Picture, type PictureLine } from "./picture";
import { flatten, type Printable, toText } from "./value";

export const pictureOf = cached(parsePicture);

// A function may give new values for ever, and only a limit can tell that from a long list.
const MAX_IDLE_PASSES = 1_000_000;
const MAX_IDENTICAL_PASSES = 100_000;

const ADVICE = "its fields must become blank, as a ^ field does once it has used up its Ref";

interface Pass {
  text: string;
  /** The `~~` line that cut the pass short and asks for another. */
  repeatedLine?: PictureLine;
}

/** As in Perl, a `~~` line starts the whole picture again, not just itself. */
function makePass(picture: Picture, cells: readonly Cell[]): Pass {
  const filler = new LineFiller(cells);
  let text = "";
  for (const line of picture) {
    const filled = filler.fill(line);
    if (line.optional && !filler.showedSomething) continue;
    text += filled;
    if (line.repeats) return { text, repeatedLine: line };
  }
  return { text };
}

function toCells(values: readonly Printable[]): Cell[] {
  return flatten(values).map((value) => (isRef(value) ? value : { value }));
}

function textLeft(cells: readonly Cell[]): number {
  return cells.reduce((total, { value }) => total + toText(value).length, 0);
}

/** A pass is idle unless it leaves less text in the cells than every pass before it. */
function repeatPasses(picture: Picture, nextCells: () => readonly Cell[], maxIdlePasses: number): string {
  let output = "";
  let previous = "";
  let leastLeft = Infinity;
  let idle = 0;
  let identical = 0;
  for (;;) {
    const cells = nextCells();
    const { text, repeatedLine } = makePass(picture, cells);
    output += text;
    if (!repeatedLine) return output;

    const left = textLeft(cells);
    const isIdle = left >= leastLeft;
    if (isIdle) idle++;
    else leastLeft = left;
    identical = isIdle && text === previous ? identical + 1 : 0;
    if (idle > maxIdlePasses || identical > MAX_IDENTICAL_PASSES) throw neverEnds(repeatedLine.source, ADVICE);
    previous = text;
  }
}

/** With fixed values, one idle pass proves that all later ones would be the same. */
export function fillWithValues(picture: Picture, values: readonly Printable[]): string {
  const cells = toCells(values);
  return repeatPasses(picture, () => cells, 0);
}

/** Calls `getValues` again for each repetition. */
export function fillFromFunction(picture: Picture, getValues: () => readonly Printable[]): string {
  return repeatPasses(picture, () => toCells([getValues()]), MAX_IDLE_PASSES);
}
