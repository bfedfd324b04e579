const GROUP = 1000;
const LARGEST_INT32 = 0x7fffffff;

/** The digits of each group, without and with leading zeros. */
const plain: string[] = [];
const padded: string[] = [];

/**
 * The digits of a safe integer that is not negative. The engine's own conversion keeps every result in a cache, and
 * collecting those costs more than the rest of a `print`.
 */
export function wholeDigits(value: number): string {
  if (value < GROUP || value > LARGEST_INT32) return `${value}`;
  if (plain.length === 0) fillTables();
  let digits = padded[(value | 0) % GROUP];
  let rest = (value / GROUP) | 0;
  for (; rest >= GROUP; rest = (rest / GROUP) | 0) digits = padded[rest % GROUP] + digits;
  return plain[rest] + digits;
}

function fillTables(): void {
  for (let group = 0; group < GROUP; group++) {
    plain.push(`${group}`);
    padded.push(`${group}`.padStart(3, "0"));
  }
}
