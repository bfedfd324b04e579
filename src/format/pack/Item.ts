import type { NumberType } from "./numbers";

/** One letter or group of a template, with its modifiers and count. */
export interface Item {
  /** `(` for a group. */
  readonly letter: string;
  /** Whether it has the `!` modifier. */
  readonly bang: boolean;
  /** How the count was written. Without one, `count` is 1. */
  readonly counted: "no" | "number" | "star";
  readonly count: number;
  /** Whether a `/` follows, which makes this the length of the next item. */
  readonly isLength: boolean;
  /** Set for a number of a fixed size. */
  readonly type: NumberType | undefined;
  /** What a group holds. */
  readonly items: readonly Item[];
}

/** The function that an error names. */
export type Operation = "pack" | "unpack";

export function outsideOfString(letter: string, operation: Operation): RangeError {
  return new RangeError(`'${letter}' outside of string in ${operation}`);
}

/** How far `offset` is from the next multiple of `size`. */
export function gapToMultiple(offset: number, size: number): number {
  return size === 0 ? 0 : (size - (offset % size)) % size;
}
