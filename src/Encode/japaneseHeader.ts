// Mail headers as Japanese mailers write them: ASCII words stay as they are, and the rest is ISO-2022-JP in Base64.

import type { Check, Converted } from "./check";
import { decodeAll, encodeAll } from "./convert";
import { findCodec } from "./registry";

const WIDTH = 76;
const PLAIN = /^[!-~]+$/;

function encodedWord(text: string): string {
  const bytes = Buffer.from(encodeAll(findCodec("iso-2022-jp")!, text, 0).result, "latin1");
  return `=?ISO-2022-JP?B?${bytes.toString("base64")}?=`;
}

/** The words of a header. Neighbours that need encoding count as one, since a reader drops the space between two. */
function wordsOf(text: string): string[] {
  const words: string[] = [];
  let previousIsPlain = true;
  for (const word of text
    .replace(/[\t-\r ]+/g, " ")
    .replace(/ $/, "")
    .split(" ")) {
    const isPlain = PLAIN.test(word);
    if (isPlain || previousIsPlain) words.push(word);
    else words[words.length - 1] += ` ${word}`;
    previousIsPlain = isPlain;
  }
  return words;
}

/** Lays a header out in the lines that Perl gives it. */
class Folder {
  readonly lines = [""];

  addPlain(word: string): void {
    if (this.line.length + word.length > WIDTH) this.lines.push(" ");
    this.line += word;
  }

  addEncoded(word: string): void {
    // Once a header is folded, each encoded word starts a line.
    let isFull = this.lines.length > 1;
    let start = 0;
    while (start < word.length) {
      let end = start + 1;
      const least = encodedWord(word[start]).length;
      if (isFull || this.line.length + least > WIDTH) this.startLine();
      while (end < word.length && this.line.length + encodedWord(word.slice(start, end + 1)).length <= WIDTH) end++;
      this.line += encodedWord(word.slice(start, end));
      start = end;
      isFull = true;
    }
  }

  addSpace(): void {
    if (this.line.length === WIDTH) this.lines.push("");
    this.line += " ";
  }

  private startLine(): void {
    if (this.line !== " ") this.lines.push(" ");
  }

  private get line(): string {
    return this.lines.at(-1)!;
  }

  private set line(text: string) {
    this.lines[this.lines.length - 1] = text;
  }
}

export function encodeJapaneseHeader(text: string, check: Check): Converted {
  // There and back, which applies `check` to what the encoding lacks.
  const codec = findCodec("iso-2022-jp")!;
  const { result: bytes, end } = encodeAll(codec, text, check);
  const mapped = decodeAll(codec, Buffer.from(bytes, "latin1"), 0).result;

  const folder = new Folder();
  for (const word of wordsOf(mapped)) {
    if (PLAIN.test(word)) folder.addPlain(word);
    else folder.addEncoded(word);
    folder.addSpace();
  }
  const lines = folder.lines.map((line) => line.trimEnd()).filter((line, index) => line !== "" || index === 0);
  return { result: lines.join("\n") + (mapped.endsWith("\n") ? "\n" : ""), end };
}
