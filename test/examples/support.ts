import { execFileSync, spawnSync } from "node:child_process";
import path from "node:path";
import { inFolder } from "../support/files";
import { ROOT } from "../support/processes";

export function compileExamples() {
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), "-p", "examples"], { cwd: ROOT });
}

/** The command lines of an example and of its Perl original. */
export const port = (name: string) => [process.execPath, path.join(ROOT, "build/examples", `${name}.js`)];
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
