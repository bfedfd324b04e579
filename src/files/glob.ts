// Finds the files that a pattern matches.
import { byteString } from "../base/strings";
import { ifPossible, lstatIfExists } from "./calls";
import {
  alternativesOf,
  type Element,
  elementsOf,
  literalOf,
  matcherOf,
  type Token,
  tokensOf,
  wordsOf,
} from "./globPattern";
import { unorderedNamesIn } from "./listing";
import { literalName, NOT_ASCII, rawBytes, type RawName, scriptName } from "../sys/paths";
import type { PathSyntax } from "./syntax";
import { ownHome, userNamed } from "./users";

/** The file system, as a search needs it. Tests replace it. */
export interface Disk {
  /** Returns no names if the directory cannot be read. */
  namesIn(folder: RawName): RawName[];
  has(name: RawName): boolean;
}

const realDisk: Disk = {
  namesIn: (folder) => ifPossible(() => [".", ".."].concat(unorderedNamesIn(folder))) ?? [],
  has: (name) => ifPossible(() => lstatIfExists(name)) !== undefined,
};

/**
 * Takes and returns a script's strings. The matches of each word, and of each choice in braces, are sorted separately.
 */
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

/** Expands a leading `~` or `~user`, if that user is known. */
function withHome(syntax: PathSyntax, tokens: readonly Token[]): readonly Token[] {
  if (tokens[0] !== "~") return tokens;
  const end = [...tokens, "/"].findIndex((token) => syntax.anySeparator.test(literalOf(token)));
  const home = end === 1 ? ownHome() : userNamed(literalName(tokens.slice(1, end).map(literalOf).join("")))?.home;
  return home === undefined
    ? tokens
    : [...[...scriptName(home)].map((character) => `\\${character}`), ...tokens.slice(end)];
}

/** Goes through the pattern one name or separator at a time, and extends each path found so far. */
function search(syntax: PathSyntax, disk: Disk, elements: Element[], fold: (text: string) => string): RawName[] {
  const isSeparator = (element: Element): boolean => isLiteral(element) && syntax.anySeparator.test(element);
  const drive = syntax.driveOf(elements.slice(0, 2).filter(isLiteral).join(""));
  let paths = [drive];
  let endsInLiteral = false;
  for (let start = drive.length, end = start; start < elements.length; start = end) {
    if (isSeparator(elements[end])) end++;
    else while (end < elements.length && !isSeparator(elements[end])) end++;
    const part = elements.slice(start, end);
    const literal = part.every(isLiteral) ? literalName(part.join("")) : undefined;
    endsInLiteral = literal !== undefined;
    paths = literal === undefined ? matchesIn(paths, disk, matcherOf(part, fold)) : paths.map((path) => path + literal);
  }
  // A name from a listing exists. A literal one has not been checked yet.
  return endsInLiteral ? paths.filter((path) => disk.has(path)) : paths;
}

function matchesIn(folders: RawName[], disk: Disk, matches: (name: string) => boolean): RawName[] {
  const paths: RawName[] = [];
  for (const folder of folders) {
    for (const name of disk.namesIn(folder || ".")) if (matches(scriptName(name))) paths.push(folder + name);
  }
  return paths;
}

/** Perl compares C `char`s. Where those are signed, a byte above 0x7F sorts first, even before the end of a name. */
const SIGNED_CHAR = process.platform !== "linux" || ["x64", "ia32", "loong64"].includes(process.arch);

/** Sorts as Perl's glob does: by bytes, ignoring the case of ASCII letters unless that is the only difference. */
function sorted(names: RawName[]): RawName[] {
  const isAscii = !NOT_ASCII.test(names.join(""));
  // Each name follows its key in one string, since sorting is far faster without a comparison function.
  const keyed = names.map((name) => (isAscii ? `${name.toLowerCase()}\0` : sortKeyOf(name)) + name);
  return keyed.sort().map((text) => text.slice((text.length + 1) / 2));
}

/** One character for each byte, and one for the end of the name. */
function sortKeyOf(name: RawName): string {
  const bytes = rawBytes(`${name}\0`);
  for (let index = 0; index < bytes.length; index++) {
    const isCapital = bytes[index] >= 0x41 && bytes[index] <= 0x5a;
    if (isCapital) bytes[index] += 0x20;
    if (SIGNED_CHAR) bytes[index] ^= 0x80;
  }
  return byteString(bytes);
}
