// The letters `b`, `B`, `h` and `H`: bytes as binary or hexadecimal digits. A capital puts a byte's high digit first.

const DIGITS = Buffer.from("0123456789abcdef");

export function digitsPerByte(letter: string): number {
  return letter === "b" || letter === "B" ? 8 : 2;
}

/** How far up its byte the digit at `index` sits. */
function shiftOf(letter: string, index: number): number {
  if (letter === "b" || letter === "B") return letter === "b" ? index & 7 : ~index & 7;
  return (letter === "h" ? index & 1 : ~index & 1) * 4;
}

/** The first `count` digits of a byte string, or all that it has. */
export function toDigits(letter: string, bytes: string, count: number): string {
  const perByte = digitsPerByte(letter);
  const mask = perByte === 8 ? 1 : 15;
  const digits = Buffer.allocUnsafe(Math.min(count, bytes.length * perByte));
  for (let index = 0; index < digits.length; index++) {
    digits[index] = DIGITS[(bytes.charCodeAt(Math.floor(index / perByte)) >> shiftOf(letter, index)) & mask];
  }
  return digits.toString("latin1");
}

/** How many of the first `count` bits of a byte string are set. */
export function countBits(letter: string, bytes: string, count: number): number {
  const end = Math.min(count, bytes.length * 8);
  let set = 0;
  for (let index = 0; index < end; index++) set += (bytes.charCodeAt(index / 8) >> shiftOf(letter, index)) & 1;
  return set;
}

/** The byte string for the first `count` characters. Any character passes for a digit, by its low bits. */
export function fromDigits(letter: string, digits: string, count: number): string {
  const perByte = digitsPerByte(letter);
  const bytes = Buffer.alloc(Math.ceil(Math.min(count, digits.length) / perByte));
  let index = 0;
  for (const digit of digits) {
    if (index === count) break;
    const code = digit.codePointAt(0)!;
    const isLetter = (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;
    const value = perByte === 8 ? code & 1 : (isLetter ? code + 9 : code) & 15;
    bytes[Math.floor(index / perByte)] |= value << shiftOf(letter, index++);
  }
  return bytes.toString("latin1");
}
