import { execFileSync, spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { beforeRemoval, inFolder } from "../support/files";
import { ROOT } from "../support/processes";

/** Each of Jest's workers has its own, so that none rewrites a program that another is starting. */
const COMPILED = path.join(ROOT, `build/examples-${process.env.JEST_WORKER_ID}`);

/** Compiles the examples, unless this worker has done so for another test file. */
export function compileExamples() {
  const stamp = path.join(COMPILED, `compiled-by-${performance.timeOrigin}`);
  if (fs.existsSync(stamp)) return;
  fs.rmSync(COMPILED, { recursive: true, force: true });
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), "-p", "examples", "--outDir", COMPILED], {
    cwd: ROOT,
  });
  fs.writeFileSync(stamp, "");
}

/** The command lines of an example and of its Perl original. */
export const port = (name: string) => [process.execPath, path.join(COMPILED, `${name}.js`)];
export const original = (name: string) => ["perl", path.join(ROOT, "examples", `${name}.pl`)];

/** Runs a command in the test's folder. Its output is given as bytes. */
export function outcome([program, script]: string[], args: string[], input: string | Buffer = "") {
  const options = { cwd: inFolder("."), input, encoding: "latin1", maxBuffer: 1 << 28 } as const;
  const { status, stdout, stderr } = spawnSync(program, [script, ...args], options);
  return { status, stdout, stderr };
}

/** Runs both versions, expects the same of them, and returns that. */
export function agreed(name: string, args: string[], input?: string | Buffer) {
  const result = outcome(port(name), args, input);
  expect(result).toEqual(outcome(original(name), args, input));
  return result;
}

/** Plays a scene with each version in an empty folder, expects the same result of both, and returns that. */
export async function agreedOn<Result>(name: string, scene: (command: string[]) => Result | Promise<Result>) {
  const results: Result[] = [];
  for (const command of [port(name), original(name)]) {
    for (const entry of fs.readdirSync(inFolder("."))) fs.rmSync(inFolder(entry), { recursive: true });
    results.push(await scene(command));
  }
  expect(results[0]).toEqual(results[1]);
  return results[0];
}

/** Stands for long output by its digest, since jest takes minutes to show how two long texts differ. */
export const brief = (text: string) => (text.length < 1000 ? text : createHash("sha256").update(text).digest("hex"));

/** Runs a bash command line in which `"$@"` is the command. A pipeline fails if any part does. */
export const inShell = (command: string[], line: string) =>
  outcome(["bash", "-c"], [`set -o pipefail; ${line}`, "bash", ...command]);

/** Resolves once `condition` holds. The deadline only keeps a failing test from polling for ever. */
export async function until(condition: () => boolean) {
  const deadline = Date.now() + 50_000;
  while (!condition()) {
    if (Date.now() > deadline) throw new Error(`never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}

/** Starts a command in the test's folder. It is killed if it outlives the test. */
export function launch([program, script]: string[], args: string[]) {
  const child = spawn(program, [script, ...args], { cwd: inFolder("."), stdio: ["ignore", "pipe", "pipe"] });
  const exited = once(child, "exit");
  beforeRemoval.push(() => (child.kill("SIGKILL"), exited));
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("latin1").on("data", (chunk) => (output.stdout += chunk));
  child.stderr.setEncoding("latin1").on("data", (chunk) => (output.stderr += chunk));
  const ended = new Promise<number | null>((resolve) => child.on("close", resolve));
  return {
    output,
    /** Resolves once standard output ends in `text`. */
    printed: (text: string) => until(() => output.stdout.endsWith(text)),
    async stop(signal: NodeJS.Signals) {
      child.kill(signal);
      return { status: await ended, ...output };
    },
  };
}
