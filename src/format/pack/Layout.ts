import { type Data, endAtNul, endBeforePadding, sliceOf } from "./data";
import { gapToMultiple, type Item } from "./Item";
import { type NumberType, readNumber } from "./numbers";
import type { Value } from "./Unpacker";

/** Bounds the memory and the time that one template's layout takes. */
const MAX_STEPS = 256;

/** A number if it has a `type`, else a string. */
interface Field {
  readonly letter: string;
  readonly type: NumberType | undefined;
  readonly start: number;
  readonly end: number;
}

/**
 * The quick way to unpack a record: where each field lies is worked out once, for a template that has only numbers
 * and strings at fixed offsets.
 */
export class Layout {
  private readonly fields: Field[] = [];
  private at = 0;
  private steps = 0;
  /** The bytes that a record must have. */
  size = 0;

  /** The layout of a template, if it has one. */
  static of(items: readonly Item[]): Layout | undefined {
    const layout = new Layout();
    return layout.addAll(items) ? layout : undefined;
  }

  /** `data` holds bytes, at least `size` of them. */
  read(data: Data): Value[] {
    const { fields } = this;
    const values = new Array<Value>(fields.length);
    for (let index = 0; index < fields.length; index++) {
      const { letter, type, start, end } = fields[index];
      if (type !== undefined) values[index] = readNumber(data, start, type);
      else if (letter === "a") values[index] = sliceOf(data, start, end);
      else if (letter === "A") values[index] = sliceOf(data, start, endBeforePadding(data, start, end));
      else values[index] = sliceOf(data, start, endAtNul(data, start, end));
    }
    return values;
  }

  private addAll(items: readonly Item[]): boolean {
    const start = this.at;
    return items.every((item) => !item.isLength && item.counted !== "star" && this.add(item, start));
  }

  private add({ letter, bang, count, type, items }: Item, groupStart: number): boolean {
    if (letter === "(") return this.repeat(count, () => this.addAll(items));
    if (type) return this.repeat(count, () => this.addField(letter, type, type.size));
    if ("aAZ".includes(letter)) return this.repeat(1, () => this.addField(letter, undefined, count));
    if (letter === "@") return this.moveTo(groupStart + count);
    if (letter === "x") return this.moveTo(this.at + (bang ? gapToMultiple(this.at, count) : count));
    return letter === "X" && !bang && this.moveTo(this.at - count);
  }

  private repeat(count: number, step: () => boolean): boolean {
    for (; count > 0; count--) if (++this.steps > MAX_STEPS || !step()) return false;
    return true;
  }

  private addField(letter: string, type: NumberType | undefined, size: number): boolean {
    this.fields.push({ letter, type, start: this.at, end: this.at + size });
    return this.moveTo(this.at + size);
  }

  private moveTo(offset: number): boolean {
    this.at = offset;
    this.size = Math.max(this.size, offset);
    return offset >= 0;
  }
}
