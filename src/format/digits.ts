const GROUP = 1000;

let plain: string[] | undefined;
let padded: string[];

/**
 * The digits of a safe integer that is not negative. The engine's own conversion keeps every result in a cache, and
 * collecting those costs more than the rest of a `print`.
 */
export function wholeDigits(value: number): string {
  if (value < GROUP) return `${value}`;
  if (!plain) {
    plain = Array.from({ length: GROUP }, (_, group) => `${group}`);
    padded = plain.map((digits) => digits.padStart(3, "0"));
  }
  let digits = "";
  while (value >= GROUP) {
    const rest = Math.floor(value / GROUP);
    digits = padded[value - rest * GROUP] + digits;
    value = rest;
  }
  return plain[value] + digits;
}
