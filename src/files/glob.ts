// Finds the files that a pattern matches.
import { ifPossible, lstat } from "./calls";
import {
  alternativesOf,
  type Element,
  elementsOf,
  literalOf,
  matches,
  type Token,
  tokensOf,
  wordsOf,
} from "./globPattern";
import { entriesIn } from "./listing";
import { literalName, type RawName, scriptName } from "../sys/paths";
import type { PathSyntax } from "./syntax";
import { ownHome, userNamed } from "./users";

/** What a search asks of the disk. */
export interface Disk {
  /** Nothing if it cannot be read. */
  namesIn(folder: RawName): RawName[];
  has(name: RawName): boolean;
}

const realDisk: Disk = {
  namesIn: (folder) => ifPossible(() => [".", "..", ...entriesIn(folder).map(({ name }) => name)]) ?? [],
  has: (name) => ifPossible(() => lstat(name)) !== undefined,
};

/** The pattern and the results are in a script's terms. Each word and each choice from braces is sorted by itself. */
export function expand(syntax: PathSyntax, pattern: string, disk = realDisk): string[] {
  // A wildcard stands for a character if names are text, and for a byte if they are bytes.
  const fold = syntax.ignoresCase ? (text: string) => text.toLowerCase() : (text: string) => text;
  return wordsOf(scriptName(literalName(pattern)))
    .flatMap((word) => [...alternativesOf(tokensOf(syntax, word))])
    .flatMap((tokens) => {
      const elements = elementsOf(withHome(syntax, tokens), fold);
      return elements.every(isLiteral)
        ? [elements.join("")]
        : sorted(search(syntax, disk, elements, fold)).map(scriptName);
    });
}

const isLiteral = (element: Element): element is string => typeof element === "string";

function withHome(syntax: PathSyntax, tokens: readonly Token[]): readonly Token[] {
  if (tokens[0] !== "~") return tokens;
  const end = [...tokens, "/"].findIndex((token) => syntax.anySeparator.test(literalOf(token)));
  const home = end === 1 ? ownHome() : userNamed(literalName(tokens.slice(1, end).map(literalOf).join("")))?.home;
  return home === undefined
    ? tokens
    : [...[...scriptName(home)].map((character) => `\\${character}`), ...tokens.slice(end)];
}

function search(syntax: PathSyntax, disk: Disk, elements: Element[], fold: (text: string) => string): RawName[] {
  const isSeparator = (element: Element): boolean => isLiteral(element) && syntax.anySeparator.test(element);
  const drive = syntax.driveOf(elements.slice(0, 2).filter(isLiteral).join(""));
  let paths = [drive];
  let unchecked = false;
  for (let start = drive.length, end = start; start < elements.length; start = end) {
    if (isSeparator(elements[end])) end++;
    else while (end < elements.length && !isSeparator(elements[end])) end++;
    const part = elements.slice(start, end);
    const literal = part.every(isLiteral) ? literalName(part.join("")) : undefined;
    unchecked = literal !== undefined;
    paths = paths.flatMap((path) =>
      literal !== undefined
        ? path + literal
        : disk.namesIn(path || ".").flatMap((name) => (matches(part, scriptName(name), fold) ? path + name : [])),
    );
  }
  return unchecked ? paths.filter((path) => disk.has(path)) : paths;
}

/** Perl compares C's `char`s. Where those are signed, a byte above 0x7F comes before all else, even the end of a name. */
const SIGNED_CHAR = process.platform !== "linux" || ["x64", "ia32", "loong64"].includes(process.arch);

const asSigned = (name: string): string =>
  `${name}\0`.replace(/./gs, (byte) => String.fromCharCode(byte.charCodeAt(0) ^ 0x80));

/** By bytes, with ASCII capitals as small letters unless that is the only difference. */
function sorted(names: RawName[]): RawName[] {
  const order = (one: string, other: string): number => (one < other ? -1 : one > other ? 1 : 0);
  const keyOf = (name: RawName): string => {
    const small = name.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase());
    return SIGNED_CHAR ? asSigned(small) : small;
  };
  return names
    .map((name) => ({ name, key: keyOf(name) }))
    .sort((one, other) => order(one.key, other.key) || order(one.name, other.name))
    .map(({ name }) => name);
}
