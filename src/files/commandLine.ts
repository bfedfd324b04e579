import fs from "node:fs";
import { mayAccess } from "../base/runtime";
import { mayHaveLostBytes, rawBytes, type RawName, rawOfSystem } from "../sys/paths";

/**
 * Returns the original bytes of `words`, which come from `process.argv`. Node decodes arguments as UTF-8, so other
 * bytes can be recovered only from /proc/self/cmdline.
 */
export function argumentBytes(words: readonly string[]): RawName[] {
  const originals = new Map<string, RawName[]>();
  for (const original of words.some(mayHaveLostBytes) ? commandLine() : []) {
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
  if (!mayAccess("read", "/proc/self/cmdline")) return [];
  // Few command lines need this, so other scripts do not load it.
  const { ifPossible, onName } = require("./calls") as typeof import("./calls");
  const read = (): string => onName("open", "/proc/self/cmdline", (path) => fs.readFileSync(path, "latin1"));
  return ifPossible(read)?.split("\0") ?? [];
}
