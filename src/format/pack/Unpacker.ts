import { emitWarning } from "../../base/warnings";
import { toInteger } from "../numeric";
import { readCompressed } from "./ber";
import { Checksum } from "./Checksum";
import { signed } from "./coercions";
import { endAtNul, endBeforePadding, sliceOf } from "./data";
import { countBits, digitsPerByte, toDigits } from "./digitStrings";
import type { Input } from "./Input";
import { type Item, outsideOfString } from "./Item";
import type { Numeric } from "./numbers";
import { decodeText } from "./utf8";
import { uudecode } from "./uuencode";

export type Value = string | Numeric | undefined;

const DEFAULT_CHECKSUM_BITS = 16;
/** An array that grows much beyond this ends the process, with nothing to catch. */
const MAX_VALUES = 100_000_000;
/** How many values groups may give once they have stopped moving through the data. */
const MAX_IDLE_VALUES = 65_536;
const UNICODE_PADDING = /[\0\p{White_Space}]/u;

/** One run of a template over one string. */
export class Unpacker {
  readonly values: Value[] = [];
  /** Whether the last value is a length. As in Perl, a group that found no length leaves this set for what follows. */
  private slashPending = false;
  private idleValues = 0;
  private warned = false;

  /** `isWide` says that the caller's string has a character above 0xFF. */
  constructor(
    private readonly input: Input,
    private readonly isWide: boolean,
  ) {}

  /** Runs a template, or a group once. A change of mode lasts to its end. */
  run(items: readonly Item[]): void {
    const { input } = this;
    const { characterMode } = input;
    input.starts.push(input.at);
    this.sequence(items);
    input.starts.pop();
    input.characterMode = characterMode;
  }

  private sequence(items: readonly Item[]): void {
    const { input, values } = this;
    const valuesBefore = values.length;
    let checksumBits = 0;
    this.slashPending = false;
    for (let index = 0; index < items.length; index++) {
      let item = items[index];
      // This stays in force after a `/`, so that the `*` of `n/Z*` means nothing.
      const { counted } = item;
      let count = counted === "star" ? input.end : item.count;
      for (let afterSlash = false; ; afterSlash = true) {
        if (item.letter === "%") {
          checksumBits = counted === "no" ? DEFAULT_CHECKSUM_BITS : count;
          break;
        }
        const startedAtEnd = input.atEnd;
        const sum = checksumBits > 0 ? new Checksum(checksumBits, item.letter) : undefined;
        this.slashPending = item.isLength;
        if (afterSlash || !this.switchMode(item, count)) this.read(item, count, counted === "star", sum);
        if (sum) values.push(sum.result());
        checksumBits = 0;
        if (!this.slashPending) break;
        if (values.length === valuesBefore) return;
        item = items[++index];
        count = this.takeLength(item, startedAtEnd);
      }
    }
  }

  /** Obeys `C0` and `U0`. As in Perl, a `C` or `U` that finds the data at its end counts as one of them. */
  private switchMode({ letter, counted }: Item, count: number): boolean {
    const { input } = this;
    if ((letter !== "C" && letter !== "U") || (count > 0 && !input.atEnd)) return false;
    if (letter === "C") input.characterMode = input.isText;
    else if (counted === "star") return true;
    else if (input.isText) input.characterMode = false;
    else throw new RangeError("U0 mode on a byte string, or no data left for 'U', in unpack");
    return true;
  }

  /** Takes back the last value, as the count of `item`. */
  private takeLength(item: Item | undefined, startedAtEnd: boolean): number {
    if (item === undefined) throw new SyntaxError("Code missing after '/', or no data left for a length, in unpack");
    if (item.counted === "number") throw new SyntaxError("Count after length/code in unpack");
    if (startedAtEnd) throw new RangeError("length/code after end of string in unpack");
    const length = signed(toInteger(this.values.pop())) || 0;
    if (length < 0) throw new RangeError("Negative '/' count in unpack");
    return length;
  }

  private read(item: Item, count: number, star: boolean, sum: Checksum | undefined): void {
    const { input, values } = this;
    const { letter } = item;
    switch (letter) {
      case "a":
      case "A":
      case "Z":
        if (sum) this.numbers(item, count, sum);
        else values.push(this.string(letter, count, star));
        return;
      case "b":
      case "B":
      case "h":
      case "H":
        return this.digits(letter, star ? Infinity : count, sum);
      case "u": {
        const bytes = uudecode(input);
        if (!sum) values.push(bytes);
        return;
      }
      case "x":
      case "X":
      case "@":
        input.at = input.destination(item, count);
        if (input.at < 0 || input.at > input.end) throw outsideOfString(letter, "unpack");
        return;
      case ".":
        values.push(input.distanceFrom(input.origin(star, count), item.bang));
        return;
      case "(":
        return this.group(item, count);
      default:
        return this.numbers(item, count, letter === "w" ? undefined : sum);
    }
  }

  private numbers(item: Item, count: number, sum: Checksum | undefined): void {
    const { input, values } = this;
    if (!sum) this.checkRoomFor(Math.min(count, (input.end - input.at) / (item.type?.size ?? 1)));
    for (; count > 0 && !input.atEnd; count--) {
      const number = this.number(item);
      if (number === undefined) return;
      if (sum) sum.push(number);
      else values.push(number);
    }
  }

  private number({ letter, type }: Item): Numeric | undefined {
    const { input } = this;
    if (type && type.size > 1) return input.number(type);
    if (letter === "w") return readCompressed(input);
    if (letter === "U") return this.utf8Code();
    const unit = input.unit();
    return letter === "c" && unit > 0x7f ? unit - 0x100 : unit;
  }

  private utf8Code(): Numeric | undefined {
    const code = this.input.utf8Code();
    if (code !== null) return code;
    if (!this.warned) emitWarning("Malformed UTF-8 character in unpack\n");
    this.warned = true;
    return 0;
  }

  private string(letter: string, count: number, star: boolean): string {
    const { input } = this;
    const { data, at: start } = input;
    const limit = Math.min(input.offset(start, count), input.end);
    const end =
      letter === "a" ? limit : letter === "Z" ? endAtNul(data, start, limit) : endBeforePadding(data, start, limit);
    input.at = letter === "Z" && star ? Math.min(end + 1, input.end) : limit;
    if (!input.characterMode) return sliceOf(data, start, end);
    const text = decodeText(sliceOf(data, start, end), "unpack");
    return letter === "A" && this.isWide ? withoutUnicodePadding(text) : text;
  }

  private digits(letter: string, count: number, sum: Checksum | undefined): void {
    const perByte = digitsPerByte(letter);
    const bytes = this.input.bytes(Math.ceil(count / perByte));
    if (!sum) this.values.push(toDigits(letter, bytes, count));
    else if (perByte === 8) sum.push(countBits(letter, bytes, count));
  }

  private group({ items, counted }: Item, count: number): void {
    const { input, values } = this;
    for (let done = 1; done <= count; done++) {
      const start = input.at;
      const valuesBefore = values.length;
      this.run(items);
      if (counted === "star" && input.atEnd) return;
      const given = values.length - valuesBefore;
      this.checkRoomFor(0);
      // With more repeats than there are positions, it is going round in a circle.
      if (input.at !== start && done <= input.end) continue;
      if (input.at === start && given === 0) return;
      this.idleValues += given || 1;
      if (this.idleValues + (count - done) * (given || 1) > MAX_IDLE_VALUES) {
        throw new RangeError(`A group is repeated ${count} times, far beyond the data, in unpack`);
      }
    }
  }

  private checkRoomFor(count: number): void {
    if (this.values.length + count > MAX_VALUES) throw new RangeError(`More than ${MAX_VALUES} values in unpack`);
  }
}

function withoutUnicodePadding(text: string): string {
  let end = text.length;
  while (end > 0 && UNICODE_PADDING.test(text[end - 1])) end--;
  return text.slice(0, end);
}
