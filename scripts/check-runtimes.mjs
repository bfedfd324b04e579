// Runs the consumers of an installed package on Bun and on Deno, in their makers' builds for Linux on x64.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { fetched } from "./runtimes.mjs";

const OTHERS = [
  { build: "@oven/bun-linux-x64", version: "1.5", program: "bin/bun", options: [] },
  { build: "@deno/linux-x64-glibc", version: "2.9", program: "deno", options: ["run", "--allow-all"] },
];

/** `project` has the package installed, and the consumers, of which `programs` print nothing. */
export function checkRuntimes(project, programs) {
  const env = { ...process.env, TMPDIR: project };
  const run = (...[command, ...args]) =>
    execFileSync(command, args, { cwd: project, env, encoding: "utf8", stdio: "pipe", timeout: 120_000 });
  assert.equal(run(process.execPath, "runtime.cjs"), "done\n");
  if (process.platform !== "win32") run(process.execPath, "signals.cjs");
  if (process.platform !== "linux" || process.arch !== "x64") return console.log("Bun and Deno were not run");

  for (const { build, version, program, options } of OTHERS) {
    const runtime = join(fetched(`${build}@${version}`), build, program);
    chmodSync(runtime, 0o755);
    for (const name of [...programs, "signals.cjs"]) run(runtime, ...options, name);
    for (const name of ["runtime.cjs", "hosted.mjs"]) assert.equal(run(runtime, ...options, name), "done\n", name);
    console.log(`${build} ${version}: CommonJS, ESM, the exit and every entry point work`);
  }
}
