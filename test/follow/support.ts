import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { follow } from "../../src/promises";
import { pause } from "../promises/support";

/** Counts calls through the thread pool as well as time, so that it grows on a busy machine as the follower's work does. */
async function aWhile() {
  for (let count = 0; count < 40; count++) await fs.promises.stat(__dirname).then(() => pause(2));
}

/** Follows a log until the end of the block. `gaps` collects the reasons, unless the options replace `onGap`. */
export function follower(path: string, options = {}) {
  const stop = new AbortController();
  const gaps: string[] = [];
  const lines = follow(path, { onGap: ({ reason }) => gaps.push(reason), ...options, signal: stop.signal });
  let waiting: Promise<any> | undefined;
  const self = {
    gaps,
    checkpoint: undefined as any,
    truncated: undefined as true | undefined,
    /** Lets it look for the next line in the background. */
    start() {
      waiting ??= lines.next();
      waiting.catch(() => {});
      return waiting;
    },
    async next(): Promise<string> {
      const { value } = await self.start().finally(() => (waiting = undefined));
      self.checkpoint = JSON.parse(JSON.stringify(value.checkpoint));
      self.truncated = value.truncated;
      return value.line;
    },
    /** The lines up to and including `last`. */
    async until(last: string) {
      const seen: string[] = [];
      while (seen.at(-1) !== last) seen.push(await self.next());
      return seen;
    },
    /** Whether no line comes for a while. */
    isQuiet: () => Promise.race([self.start().then(() => false), aWhile().then(() => true)]),
    async [Symbol.asyncDispose]() {
      stop.abort();
      await waiting;
      expect((await lines.next()).done).toBe(true);
    },
  };
  return self;
}

/** The checkpoint after the line `last`. */
export async function checkpointAfter(path: string, last: string, options = {}) {
  await using log = follower(path, options);
  await log.until(last);
  return log.checkpoint;
}

/** Replaces a file by its compressed copy, as gzip does. */
export function compress(path: string) {
  const { atime, mtimeMs } = fs.statSync(path);
  fs.writeFileSync(`${path}.gz`, gzipSync(fs.readFileSync(path)));
  fs.utimesSync(`${path}.gz`, atime, (mtimeMs + 0.002) / 1000);
  fs.rmSync(path);
}

/** Waits until the file system's clock has moved on, so that what happens next gets a later time. */
export async function nextTick(path: string) {
  const clock = `${path}-clock`;
  const read = () => (fs.writeFileSync(clock, "x"), Math.floor(fs.statSync(clock).mtimeMs));
  for (const before = read(); read() === before;) await pause(1);
  fs.rmSync(clock);
}

export const numbered = (prefix: string, count: number) => Array.from({ length: count }, (_, n) => `${prefix} ${n}`);

export const textOf = (lines: string[]) => lines.map((line) => `${line}\n`).join("");
