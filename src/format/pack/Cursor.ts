import type { Data } from "./data";
import { gapToMultiple, type Item } from "./Item";
import { countCharacters, skipBack, skipForward } from "./utf8";

/**
 * A position in a packed string, which is seen as Perl holds it: as plain bytes, or as the UTF-8 of text.
 * Offsets always count those bytes. A template counts units, which are characters in character mode and else bytes.
 */
export abstract class Cursor {
  at = 0;
  /** Whether the bytes are the UTF-8 of text. */
  isText = false;
  /** Whether a unit is a character of that text, which `C0` turns on and `U0` off. Only if `isText`. */
  characterMode = false;
  /** The offset at which the template and each open group started. */
  readonly starts: number[] = [];

  protected abstract readonly data: Data;
  /** The offset at which the string ends. */
  abstract readonly end: number;

  /** The offset `units` after `from`, or before it if negative. It may lie outside the string. */
  offset(from: number, units: number, inBytes = false): number {
    if (inBytes || !this.characterMode) return from + units;
    return units < 0 ? skipBack(this.data, from, -units) : skipForward(this.data, from, units, this.end);
  }

  /** How many units the position is after `from`. */
  distanceFrom(from: number, inBytes = false): number {
    if (inBytes || !this.characterMode) return this.at - from;
    return from <= this.at ? countCharacters(this.data, from, this.at) : -countCharacters(this.data, this.at, from);
  }

  /** The offset to which an `x`, `X` or `@` moves. */
  destination({ letter, bang }: Item, count: number): number {
    if (letter === "@") return this.offset(this.starts[this.starts.length - 1], count, bang);
    if (letter === "x") return this.offset(this.at, bang ? gapToMultiple(this.distanceFrom(0), count) : count);
    return this.offset(this.at, -(bang ? this.distanceFrom(0) % (count || 1) : count));
  }

  /** The offset from which a `.` measures. */
  origin(star: boolean, count: number): number {
    if (star) return 0;
    return count === 0 ? this.at : (this.starts[this.starts.length - count] ?? 0);
  }
}
