import { countCodePoints, isWide, skipCodePoints } from "../../base/strings";
import { toNumber } from "../numeric";
import { toText } from "../value";
import { writeCompressed } from "./ber";
import { integerFor, lowBytes, signed, unsigned } from "./coercions";
import { digitsPerByte, fromDigits } from "./digitStrings";
import { type Item, outsideOfString } from "./Item";
import { writeNumber } from "./numbers";
import type { Output } from "./Output";
import { checkGroupRepeats } from "./template";
import { encodeCode, encodeText } from "./utf8";
import { uuencode } from "./uuencode";

const SPACE = 0x20;

/** One run of a template over one list of values. */
export class Packer {
  private next = 0;
  /** Repeats of groups that took no value, which nested `*`s can multiply without end. */
  private idleRepeats = 0;
  /** While an item before a `/` runs, the length that it packs in place of a value. */
  private length: number | undefined = undefined;

  constructor(
    private readonly out: Output,
    private readonly values: readonly unknown[],
  ) {}

  /** Runs a template, or a group once. */
  run(items: readonly Item[]): void {
    let length: number | undefined;
    this.out.starts.push(this.out.at);
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      const star = length === undefined && item.counted === "star";
      const count = length ?? (!star ? item.count : "@Xxu".includes(item.letter) ? 0 : this.remaining);
      length = takesLength(items, index) ? this.lengthOf(items[index + 1]) : undefined;
      this.length = length;
      this.write(item, count, star);
    }
    this.out.starts.pop();
  }

  private get remaining(): number {
    return this.values.length - this.next;
  }

  private take(): unknown {
    return this.length ?? (this.remaining > 0 ? this.values[this.next++] : undefined);
  }

  /** The count that the item after a `/` gets. */
  private lengthOf(item: Item | undefined): number {
    if (item === undefined) throw new SyntaxError("Code missing after '/' in pack");
    const { letter, counted, count } = item;
    if (!"aAZ".includes(letter)) return counted === "number" ? Math.min(count, this.remaining) : this.remaining;
    return counted === "number" ? count : countCodePoints(toText(this.values[this.next])) + (letter === "Z" ? 1 : 0);
  }

  private write(item: Item, count: number, star: boolean): void {
    const { out } = this;
    const { letter } = item;
    switch (letter) {
      case "a":
      case "A":
      case "Z":
        return this.string(letter, count, star);
      case "b":
      case "B":
      case "h":
      case "H":
        return this.digits(letter, count, star);
      case "u":
        return uuencode(out, lowBytes(toText(this.take())), count);
      case "x":
      case "X":
      case "@":
        return this.resize(letter, out.destination(item, count));
      case ".":
        return this.resize(
          letter,
          out.offset(out.origin(star, count), signed(integerFor(letter, this.take())), item.bang),
        );
      case "(":
        return this.group(item.items, count, star);
      case "%":
        throw new SyntaxError("'%' may not be used in pack");
      default:
        if (count === 0) this.switchMode(letter);
        for (; count > 0; count--) this.number(item);
    }
  }

  /** Obeys `C0` and `U0`. */
  private switchMode(letter: string): void {
    const { out } = this;
    if (letter === "U") out.becomeText();
    if (letter === "U" || letter === "C") out.characterMode = letter === "C" && out.isText;
  }

  private number({ letter, type }: Item): void {
    const { out } = this;
    if (type) return writeNumber(out, type.float ? toNumber(this.take()) : integerFor(letter, this.take()), type);
    if (letter === "w") return writeCompressed(out, this.take());
    const code = unsigned(integerFor(letter, this.take()));
    if (letter === "W" && code > 0xff) out.admitWide();
    if (letter === "W" && !out.characterMode)
      return out.byte(Number(typeof code === "number" ? code : code % 256n) & 0xff);
    if (code >= 2n ** 63n) throw new RangeError(`Use of code point 0x${code.toString(16)} is not allowed in pack`);
    if (letter === "U") out.units(encodeCode(code));
    else out.raw(encodeCode(code));
  }

  private string(letter: string, count: number, star: boolean): void {
    const { out } = this;
    const whole = toText(this.take());
    const wide = isWide(whole);
    if (wide) out.admitWide();
    const terminator = letter === "Z" ? 1 : 0;
    const length = wide ? countCodePoints(whole) : whole.length;
    const width = star ? length + terminator : count;
    const kept = Math.max(Math.min(length, width - terminator), 0);
    const text = whole.slice(0, wide ? skipCodePoints(whole, 0, kept) : kept);
    out.units(wide && !out.characterMode ? lowBytes(text) : text);
    out.fill(letter === "A" ? SPACE : 0, width - kept);
  }

  private digits(letter: string, count: number, star: boolean): void {
    const digits = toText(this.take());
    // For `*`, Perl counts the bytes in which it holds the string.
    if (star) count = (isWide(digits) ? encodeText(digits) : digits).length;
    const bytes = fromDigits(letter, digits, count);
    this.out.units(bytes);
    this.out.fill(0, Math.ceil(count / digitsPerByte(letter)) - bytes.length);
  }

  private resize(letter: string, offset: number): void {
    if (offset < 0) throw outsideOfString(letter, "pack");
    this.out.resize(offset);
  }

  /** A change of mode ends with the group, but a string that became text in it goes on in character mode. */
  private group(items: readonly Item[], count: number, star: boolean): void {
    const { out } = this;
    for (; count > 0; count--) {
      const { characterMode, isText } = out;
      const { next } = this;
      this.run(items);
      if (this.next === next) checkGroupRepeats(++this.idleRepeats, "pack");
      out.characterMode = characterMode || out.isText !== isText;
      if (star && this.remaining === 0) return;
    }
  }
}

/** Whether the item at `index` packs the length of the next. Perl overlooks a `/` on the item after a group. */
export function takesLength(items: readonly Item[], index: number): boolean {
  return items[index].isLength && (index === 0 || items[index - 1].letter !== "(");
}
