// Buffers for reads and writes. One buffer is reused for encoding output, since allocating one each time would cost a
// tenth of a `print`.

/** Smaller buffers come from Node's own pool. */
const SMALLEST = 4096;
const LARGEST = 1 << 17;
const CLEAR_OF_PAGE_START = 64;

let latest: Buffer | undefined;
let isFree = false;

/** A Buffer of at least `size` bytes with any contents, which the caller owns. */
export function allocate(size: number): Buffer {
  if (size < SMALLEST || size > LARGEST) return Buffer.allocUnsafe(size);
  if (!latest || !isFree || latest.length < size) latest = Buffer.allocUnsafeSlow(size + SMALLEST);
  isFree = false;
  return latest;
}

/**
 * A new Buffer for reads from a file. A large one would start 16 bytes into a page, where some AMD processors copy from
 * the page cache at a fifth of their speed.
 */
export function allocateForReads(size: number): Buffer {
  return Buffer.allocUnsafeSlow(size + CLEAR_OF_PAGE_START).subarray(CLEAR_OF_PAGE_START);
}

/** Lets `allocate` reuse the memory of `bytes`. Nothing may still use any part of that ArrayBuffer. */
export function recycle(bytes: Buffer): void {
  if (latest && !isFree) isFree = bytes.buffer === latest.buffer;
}
