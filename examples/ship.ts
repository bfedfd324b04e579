// Ships the lines of a log to another file, each exactly once, even across rotations and `kill -9`.
//
//   node build/examples/ship.js LOG OUTPUT
//
// OUTPUT.state holds a checkpoint, and the size that OUTPUT had at that line. It is replaced in one step, and only after
// OUTPUT is on the disk. A new run cuts OUTPUT back to that size, and goes on from the checkpoint.
import { setTimeout } from "node:timers/promises";
import { type Checkpoint, follow, IOError, LOCK_EX, LOCK_NB, openText, readText, writeText } from "perlio/promises";

const SAVE_MILLISECONDS = 100;
const LONGEST_LINE = 1_000_000;

interface State {
  checkpoint?: Checkpoint | undefined;
  size: number;
}

async function readState(path: string): Promise<State | undefined> {
  try {
    return JSON.parse(await readText(path));
  } catch (error) {
    if (error instanceof IOError && error.code === "ENOENT") return undefined;
    throw error;
  }
}

async function ship(log: string, outputName: string, stop: AbortController) {
  const stateName = `${outputName}.state`;
  await using output = await openText(outputName, "a", { encoding: "utf-8" });
  if (!(await output.flock(LOCK_EX | LOCK_NB))) throw new Error(`another shipper is writing to ${outputName}`);

  let saved = (await readState(stateName)) ?? { size: (await output.stat()).size };
  await writeText(stateName, JSON.stringify(saved));
  await output.truncate(saved.size);
  let latest = saved.checkpoint;

  async function save() {
    if (latest === saved.checkpoint) return;
    // Calls on a handle run in order, so this is the size just after the line of this checkpoint.
    const checkpoint = latest;
    const [, { size }] = await Promise.all([output.sync(), output.stat()]);
    saved = { checkpoint, size };
    await writeText(stateName, JSON.stringify(saved));
  }

  async function copyLines() {
    const lines = follow(log, {
      from: saved.checkpoint,
      rotated: true,
      maxLength: LONGEST_LINE,
      invalid: "replace",
      signal: stop.signal,
      onGap: ({ reason }) => console.error(`${log}: lines may be missing here (${reason})`),
    });
    for await (const { line, checkpoint } of lines) {
      latest = checkpoint;
      await output.say(line);
    }
  }

  // A timer saves the last lines too when the log goes quiet, and costs one sync for many lines when it is busy.
  async function saveRegularly() {
    while (!stop.signal.aborted) {
      await setTimeout(SAVE_MILLISECONDS);
      await save();
    }
  }

  await Promise.all([copyLines(), saveRegularly()]).finally(() => stop.abort());
  await save();
}

const [log, output] = process.argv.slice(2);
if (log === undefined || output === undefined) {
  console.error("usage: ship LOG OUTPUT");
  process.exit(2);
}
const stop = new AbortController();
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stop.abort());
ship(log, output, stop).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
