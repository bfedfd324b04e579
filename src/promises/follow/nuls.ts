// Finds the data among the NUL bytes that truncation and preallocation leave in a log.

const NULS = Buffer.alloc(4096);

/** A run of NULs this long is a hole even in the middle of a line. */
export const SHORTEST_HOLE = NULS.length;

const HOLES = new RegExp(`^\\0+|\\0{${SHORTEST_HOLE},}`, "g");

/** The index of the first byte from `start` on that is not NUL, or the length of `bytes`. */
export function startOfData(bytes: Buffer, start = 0): number {
  let index = start;
  while (bytes[index] === 0 && NULS.equals(bytes.subarray(index, index + NULS.length))) index += NULS.length;
  while (bytes[index] === 0) index++;
  return index;
}

/** The index after the last byte that is not NUL, or 0. */
export function endOfData(bytes: Buffer): number {
  let end = bytes.length;
  while (bytes[end - 1] === 0 && end >= NULS.length && NULS.equals(bytes.subarray(end - NULS.length, end))) {
    end -= NULS.length;
  }
  while (bytes[end - 1] === 0) end--;
  return end;
}

export function withoutHoles(line: string): string {
  return line.replace(HOLES, "");
}

/** `offset`, rounded down to the start of a code unit of `width` bytes. */
export function aligned(offset: number, width: number): number {
  return offset - (offset % width);
}
