// Chinese and Japanese in UTF-16 have few zero bytes, and ASCII read as UTF-16 looks like Chinese. What tells the two
// apart is that real text keeps to the third of the ideographs that are in common use.
import { lazily } from "../base/lazily";
import { iconv } from "../base/libraries";

/** The first level of each national standard: its encoding, first and last code, and lowest second byte. */
const FIRST_LEVELS = [
  ["gb2312", 0xb0a1, 0xd7f9, 0xa1],
  ["big5", 0xa440, 0xc67e, 0x40],
  ["eucjp", 0xb0a1, 0xcfd3, 0xa1],
] as const;

const FOREIGN = /[^\t\n\r -~\xa0-\xff\u2010-\u2027\u3000-\u30ff\u4e00-\u9fff\uff01-\uff9f]/g;

const common = lazily(() => {
  const set = new Uint8Array(0x10000);
  for (const [encoding, first, last, lowest] of FIRST_LEVELS) {
    const bytes: number[] = [];
    for (let code = first; code <= last; code++) {
      const second = code & 0xff;
      if (second >= lowest && second < 0xff && (second < 0x7f || second > 0xa0)) bytes.push(code >> 8, second);
    }
    for (const character of iconv().decode(Buffer.from(bytes), encoding)) set[character.charCodeAt(0)] = 1;
  }
  return set;
});

export function isCommonIdeograph(unit: number): boolean {
  return isIdeograph(unit) && common()[unit] === 1;
}

function isIdeograph(unit: number): boolean {
  return unit >= 0x3400 && unit <= 0x9fff;
}

export function countRareIdeographs(text: string): number {
  let count = 0;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (isIdeograph(unit) && !common()[unit]) count++;
  }
  return count;
}

/** Whether nine tenths of `text` is what Chinese or Japanese is made of, and not just Latin in the wrong byte order. */
export function isChineseOrJapanese(text: string): boolean {
  const allowance = text.length / 10 - (text.match(FOREIGN)?.length ?? 0);
  if (allowance < 0) return false;
  const letters = text.match(/[\u3041-\u30ff\u4e00-\u9fff]/g) ?? [];
  if (letters.every((letter) => (letter.charCodeAt(0) & 0xff) === 0)) return false;
  return countRareIdeographs(text) <= allowance;
}
