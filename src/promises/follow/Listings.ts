import type { BigIntStats } from "node:fs";
import { namesInPool } from "../../async/channels/directories";
import { statOfPath } from "../../async/channels/pool";
import { alternativesOf, elementsOf, literalOf, matcherOf, type Token, tokensOf } from "../../files/globPattern";
import { syntax } from "../../files/syntax";
import { nameInErrors, type RawName, rawBytes, rawOfSystem, systemName, type SystemPath } from "../../sys/paths";
import { call, EXACTLY, runAsync, tolerating } from "../../sys/steps";
import { codeOf } from "../../base/errors";
import { type Generation, isUsualName, numberOf, oldestFirst } from "./rotatedNames";

/** A directory that changed this recently may change again without getting a later time. */
const CLOCK_TICK_MILLISECONDS = 20n;
const COARSE_CLOCK_TICK_MILLISECONDS = 2000n;

/** The files of a log at one moment. */
export interface Listing {
  /** Oldest first. */
  rotated: Generation[];
  current: Generation | undefined;
}

/** Lists a log's rotated files: those that `pattern` matches, or without it those with logrotate's usual names. */
export class Listings {
  private readonly path: RawName;
  /** The directories that the last listing read. */
  private directories: readonly RawName[];

  constructor(
    private readonly log: SystemPath,
    private readonly pattern: string | undefined,
  ) {
    this.path = rawOfSystem(log);
    this.directories = [directoryOf(this.path)];
  }

  /** It is not atomic. Files that are renamed meanwhile may be missing from it, or be in it twice. */
  async list(): Promise<Listing> {
    const directories = new Set([directoryOf(this.path)]);
    const read = (directory: RawName): Promise<readonly RawName[]> => {
      directories.add(directory);
      return namesIn(directory);
    };
    const logs = new Set([this.path, ...(await this.linkTarget())]);
    const paths = this.pattern === undefined ? await usualPaths(logs, read) : await this.expand(this.pattern, read);
    this.directories = [...directories];

    const found = await Promise.all(paths.map(async (path) => ({ path, stats: await statOfPath(systemName(path)) })));
    const stats = await runAsync(tolerating(["ENOENT"], call(nameInErrors(this.log), "stat", this.log, EXACTLY)));
    // A pattern may match the log itself, and one file may have several names.
    const seen = new Set(stats && [identityOf(stats)]);
    const rotated: Generation[] = [];
    for (const file of found) {
      if (!file.stats?.isFile() || logs.has(file.path) || seen.has(identityOf(file.stats))) continue;
      seen.add(identityOf(file.stats));
      const number = [...logs].map((log) => numberOf(file.path, nameOf(log))).find((one) => one !== undefined);
      rotated.push({ path: file.path, stats: file.stats, number });
    }
    return { rotated: oldestFirst(rotated), current: stats && { path: this.path, stats, number: 0 } };
  }

  /** A value that changes when a file is added, renamed or removed. It is undefined while that cannot be relied on. */
  async stamp(): Promise<string | undefined> {
    const all = await Promise.all(this.directories.map((directory) => statOfPath(systemName(directory || "."))));
    const now = BigInt(Date.now());
    const isRecent = ({ mtimeMs }: BigIntStats): boolean => {
      const tick = mtimeMs % 1000n === 0n ? COARSE_CLOCK_TICK_MILLISECONDS : CLOCK_TICK_MILLISECONDS;
      return now - tick <= mtimeMs && mtimeMs <= now + tick;
    };
    return all.some((stats) => stats && isRecent(stats)) ? undefined : all.map((stats) => stats?.mtimeNs).join();
  }

  /** Whether any file in the directories of the last listing has this inode. */
  async hasInode(inode: string): Promise<boolean> {
    const targets = await this.linkTarget();
    for (const directory of new Set([...this.directories, ...targets.map(directoryOf)])) {
      for (const name of await namesIn(directory)) {
        if (String((await statOfPath(systemName(directory + name)))?.ino) === inode) return true;
      }
    }
    return false;
  }

  /** If the log is a symbolic link, its rotated files lie beside the target. */
  private async linkTarget(): Promise<RawName[]> {
    const name = nameInErrors(this.log);
    const stats = await runAsync(tolerating("any", call(name, "lstat", this.log, EXACTLY)));
    if (!stats?.isSymbolicLink()) return [];
    const target = await runAsync(tolerating("any", call(name, "readlink", this.log, { encoding: "buffer" })));
    if (target === undefined) return [];
    // The target may be missing just after a rotation, and then has no real path.
    const real = await runAsync(tolerating("any", call(name, "realpath", this.log, "buffer")));
    const path = rawOfSystem(real ?? target);
    return [syntax.isAbsolute(path) ? path : directoryOf(this.path) + path];
  }

  private async expand(pattern: string, read: typeof namesIn): Promise<RawName[]> {
    const found: RawName[] = [];
    for (const tokens of alternativesOf(tokensOf(syntax, pattern))) {
      const parts = partsOf(tokens);
      let paths = [parts.length === 1 ? directoryOf(this.path) : ""];
      for (const [index, part] of parts.entries()) {
        const separator = index < parts.length - 1 ? syntax.separator : "";
        const matched = await Promise.all(paths.map((path) => matchesIn(path, part, read)));
        paths = matched.flat().map((path) => path + separator);
      }
      found.push(...paths);
    }
    return found;
  }
}

export function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

/** The part of `path` before the file's name, with its separator. It is "" for the working directory. */
function directoryOf(path: RawName): RawName {
  return path.slice(0, path.length - nameOf(path).length);
}

function nameOf(path: RawName): RawName {
  return syntax.split(path)[2];
}

/** Gives no names for a directory that is missing or may not be listed. */
async function namesIn(directory: RawName): Promise<readonly RawName[]> {
  try {
    return await namesInPool(directory || ".");
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "EACCES", "EPERM"].includes(codeOf(error)!)) return [];
    throw error;
  }
}

async function usualPaths(logs: Iterable<RawName>, read: typeof namesIn): Promise<RawName[]> {
  const paths: RawName[] = [];
  for (const log of logs) {
    const [directory, logName] = [directoryOf(log), nameOf(log)];
    for (const name of await read(directory)) if (isUsualName(name, logName)) paths.push(directory + name);
  }
  return paths;
}

/** Cuts a pattern at its directory separators. */
function partsOf(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (syntax.anySeparator.test(literalOf(token))) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts;
}

async function matchesIn(directory: RawName, part: readonly Token[], read: typeof namesIn): Promise<RawName[]> {
  const fold = (text: string): string => (syntax.ignoresCase ? text.toLowerCase() : text);
  const elements = elementsOf(part, fold);
  if (elements.every((element) => typeof element === "string")) return [directory + rawOfSystem(elements.join(""))];
  const names = await read(directory);
  const matches = matcherOf(elements, fold);
  return names.filter((name) => matches(rawBytes(name).toString())).map((name) => directory + name);
}
