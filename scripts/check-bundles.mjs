// Bundles an application in each usual way, and runs it away from its project: beside koffi alone, and beside nothing.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";
import commonjs from "@rollup/plugin-commonjs";
import json from "@rollup/plugin-json";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { build } from "esbuild";
import { rollup } from "rollup";
import webpack from "webpack";

const esbuild = (format) => (input, outfile) =>
  build({ entryPoints: [input], outfile, format, bundle: true, platform: "node", external: ["koffi"] });

const rollUp = (format) => async (input, file) => {
  const plugins = [nodeResolve({ preferBuiltins: true }), commonjs(), json()];
  await (await rollup({ input, plugins, external: ["koffi"], logLevel: "silent" })).write({ file, format });
};

async function pack(entry, file) {
  const output = { path: dirname(file), filename: basename(file) };
  const externals = { koffi: "commonjs koffi" };
  const stats = await promisify(webpack)({ entry, output, externals, target: "node", mode: "production" });
  assert(!stats.hasErrors(), stats.toString("errors-only"));
}

const BUNDLERS = [
  ["esbuild, CommonJS", "app.cjs", esbuild("cjs")],
  ["esbuild, ESM", "app.mjs", esbuild("esm")],
  ["Rollup, CommonJS", "app.cjs", rollUp("cjs")],
  ["Rollup, ESM", "app.mjs", rollUp("es")],
  ["webpack", "app.cjs", pack],
];

/** `project` has the package installed, and the consumers. */
export async function checkBundles(project, scratch) {
  for (const [label, name, bundle] of BUNDLERS) {
    const cwd = mkdtempSync(join(scratch, "bundle-"));
    const run = (expectation) => execFileSync(process.execPath, [name, expectation], { cwd, encoding: "utf8" });
    await bundle(join(project, "bundled.mjs"), join(cwd, name));
    assert.equal(run("without koffi"), "done\n", label);
    for (const folder of ["node_modules/koffi", "node_modules/@koromix"]) {
      cpSync(join(project, folder), join(cwd, folder), { recursive: true });
    }
    assert.equal(run("with koffi"), "done\n", label);
    console.log(`${label}: the bundle does everything beside koffi, and says what is missing without it`);
  }
}
