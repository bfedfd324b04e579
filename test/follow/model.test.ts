// Plays random writes, rotations, reads, stops and restarts, and compares what `follow` gives with what was written.
import fs from "node:fs";
import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { inFolder } from "../support/files";
import { isWine } from "../support/platform";
import { compress, follower, nextTick, textOf } from "./support";

const RUNS = Number(process.env.FUZZ_RUNS ?? 25);

interface Scheme {
  method: "create" | "copytruncate";
  compression: "none" | "compress" | "delaycompress";
  naming: "numbers" | "dates";
  banner: string;
  /** How many rotated files are kept. */
  keep: number;
}

/** A log and its rotation, step by step as logrotate does it. The reader runs between the steps. */
class Log {
  readonly written: string[] = [];
  /** The rotated files, newest first, without ".gz". */
  private names: string[] = [];
  private rotations = 0;

  constructor(
    readonly path: string,
    private readonly scheme: Scheme,
  ) {
    fs.writeFileSync(path, scheme.banner);
  }

  write(count: number) {
    const lines = Array.from({ length: count }, (_, n) => `line ${this.written.length + n} é`);
    this.written.push(...lines);
    fs.appendFileSync(this.path, textOf(lines));
  }

  async rotate(betweenSteps: () => Promise<unknown>) {
    const { path } = this;
    const { method, compression, naming, banner, keep } = this.scheme;
    await nextTick(path);
    if (compression === "delaycompress" && this.names.length > 0) compress(this.names[0]);
    for (let index = this.names.length - 1; naming === "numbers" && index >= 0; index--) {
      const extension = compression === "none" ? "" : ".gz";
      fs.renameSync(this.names[index] + extension, `${path}.${index + 2}${extension}`);
      this.names[index] = `${path}.${index + 2}`;
      await betweenSteps();
    }
    const name = naming === "numbers" ? `${path}.1` : `${path}-20260301${String(++this.rotations).padStart(2, "0")}`;
    this.names.unshift(name);
    if (method === "create") fs.renameSync(path, name);
    else fs.writeFileSync(name, fs.readFileSync(path));
    await betweenSteps();
    await nextTick(path);
    fs.writeFileSync(path, "");
    await betweenSteps();
    if (compression === "compress") compress(name);
    for (const old of this.names.splice(keep)) fs.rmSync(compression === "none" ? old : `${old}.gz`);
    fs.appendFileSync(path, banner);
  }
}

const schemes = (keep: fc.Arbitrary<number>) =>
  fc.record<Scheme>({
    method: fc.constantFrom("create", "copytruncate"),
    compression: fc.constantFrom("none", "compress", "delaycompress"),
    // Numbers use the name of a removed file again, which Wine refuses while the reader has that file open.
    naming: isWine ? fc.constant("dates") : fc.constantFrom("numbers", "dates"),
    banner: fc.constantFrom("", "", "# started\n", "# a long banner\n".repeat(80)),
    keep,
  });

const ACTIONS = ["write", "write", "write", "rotate", "rotate", "read", "read", "listen", "stop", "kill"] as const;
const plays = fc.array(fc.tuple(fc.constantFrom(...ACTIONS), fc.constantFrom(1, 2, 5, 400)), {
  minLength: 8,
  maxLength: 20,
});

/** Returns the lines that a program keeps which stores each checkpoint with its line. A gap is `undefined`. */
async function play(scheme: Scheme, actions: (readonly [string, number])[], rotated: boolean) {
  const log = new Log(inFolder(), scheme);
  const kept: { line: string | undefined; checkpoint?: unknown }[] = [];
  const lastLine = () => kept.findLast(({ line }) => line !== undefined);
  const start = () => {
    const onGap = () => kept.push({ line: undefined });
    return follower(log.path, { from: lastLine()?.checkpoint, rotated, onGap });
  };
  let reader: ReturnType<typeof start> | undefined;
  const read = async (count: number) => {
    reader ??= start();
    for (let left = count; left > 0 && lastLine()?.line !== log.written.at(-1);) {
      const line = await reader.next();
      if (line.startsWith("#")) continue;
      kept.push({ line, checkpoint: reader.checkpoint });
      left--;
    }
  };
  let hasLineInLog = true;

  try {
    log.write(1);
    await read(1);
    for (const [action, count] of actions) {
      if (action === "write") log.write(count);
      if (action === "rotate") await log.rotate(count > 2 ? () => nextTick(log.path) : setImmediate);
      if (action === "write" || action === "rotate") hasLineInLog = action === "write";
      // Where lines may be lost, only one in the current log is sure to come.
      if (action === "read" && (hasLineInLog || (rotated && scheme.keep === Infinity))) await read(count);
      if (action === "listen") (reader ??= start()).start();
      if (action === "stop" || action === "kill") {
        await reader?.[Symbol.asyncDispose]();
        reader = undefined;
      }
      // A killed program has not stored its latest lines.
      if (action === "kill") kept.length = Math.max(1, kept.length - count);
    }
    log.write(1);
    await read(Infinity);
  } finally {
    await reader?.[Symbol.asyncDispose]();
  }
  return { written: log.written, got: kept.map(({ line }) => line) };
}

test("with rotated, every line comes once and there is no gap", async () => {
  const property = fc.asyncProperty(schemes(fc.constant(Infinity)), plays, async (scheme, actions) => {
    const { written, got } = await play(scheme, actions, true);
    expect(got.join("\n")).toBe(written.join("\n"));
  });
  await fc.assert(property, { numRuns: RUNS, seed: 24, endOnFailure: true });
}, 600_000);

test("without rotated, or with few files kept, a gap is reported before each jump", async () => {
  const scenes = fc.tuple(schemes(fc.constantFrom(1, 2)), plays, fc.boolean());
  const property = fc.asyncProperty(scenes, async ([scheme, actions, rotated]) => {
    const { got } = await play(scheme, actions, rotated);
    const numbers = got.map((line) => (line === undefined ? NaN : Number(line.split(" ")[1])));
    const silentJumps = numbers.filter((number, index) => number - numbers[index - 1] > 1);
    const lines = got.filter((line) => line !== undefined);
    expect({ silentJumps, repeats: lines.length - new Set(lines).size }).toEqual({ silentJumps: [], repeats: 0 });
  });
  await fc.assert(property, { numRuns: RUNS, seed: 24, endOnFailure: true });
}, 600_000);
