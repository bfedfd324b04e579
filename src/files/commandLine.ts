import fs from "node:fs";
import { ifPossible, onName } from "./calls";
import { rawBytes, type RawName, rawOfSystem } from "../sys/paths";

/**
 * The bytes of `words`, which are among the program's arguments. Node has decoded those as UTF-8, and what was not
 * UTF-8 can be had again only where the system shows the command line.
 */
export function argumentBytes(words: readonly string[]): RawName[] {
  const isDamaged = (word: string): boolean => word.includes("\ufffd");
  const originals = new Map<string, RawName[]>();
  for (const original of words.some(isDamaged) ? commandLine() : []) {
    const text = rawBytes(original).toString();
    if (!originals.has(text)) originals.set(text, []);
    originals.get(text)!.push(original);
  }
  // Different bytes may have become the same text. A script takes its options off the front, so match from the end.
  return words
    .toReversed()
    .map((word) => originals.get(word)?.pop() ?? rawOfSystem(word))
    .reverse();
}

function commandLine(): RawName[] {
  const read = (): string => onName("open", "/proc/self/cmdline", (path) => fs.readFileSync(path, "latin1"));
  return ifPossible(read)?.split("\0") ?? [];
}
