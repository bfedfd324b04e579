import { isHighSurrogate, isWide } from "../base/strings";

/** A short string, or a part of a long one that shares no memory with it. */
export class Excerpt {
  text = "";
  /** The index of `text` in the whole. */
  start = 0;
  private whole = "";

  /**
   * Makes sure that `text` includes `whole[index]`. If it does not yet, it becomes a copy of about `size` bytes from there,
   * which never splits a surrogate pair.
   */
  show(whole: string, index: number, size: number): void {
    if (index >= this.start && index < this.start + this.text.length && whole === this.whole) return;
    const isShort = whole.length <= 2 * size;
    this.whole = whole;
    this.start = isShort ? 0 : index;
    this.text = isShort
      ? whole
      : copyOf(whole, index, Math.min(index + (isWide(whole) ? size >> 1 : size), whole.length));
  }
}

/** A part of `text` that does not keep the rest in memory. It takes one more unit rather than split a surrogate pair. */
export function copyOf(text: string, start: number, end: number): string {
  if (start === end) return "";
  // Unlike `slice` and `+`, `join` puts its result in new memory.
  const last = end < text.length && isHighSurrogate(text.charCodeAt(end - 1)) ? end : end - 1;
  return [text.slice(start, last), text[last]].join("");
}
