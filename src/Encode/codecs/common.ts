/**
 * The most bytes handed to a native call that cannot stop at bad input. It bounds the work wasted on each bad
 * sequence, which keeps decoding linear.
 */
export const CHUNK = 4096;

const LONE_SURROGATE = /[\ud800-\udfff]/gu;

export function isSurrogate(codePoint: number): boolean {
  return codePoint >= 0xd800 && codePoint <= 0xdfff;
}

/** The index of the first match of a global pattern from `start` on, or the length of the text. */
export function searchFrom(text: string, start: number, pattern: RegExp): number {
  pattern.lastIndex = start;
  return pattern.exec(text)?.index ?? text.length;
}

/** The index of the first lone surrogate from `start` on, or the length of the text. */
export function wellFormedEnd(text: string, start: number): number {
  return text.slice(start).isWellFormed() ? text.length : searchFrom(text, start, LONE_SURROGATE);
}
