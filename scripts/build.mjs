// Builds dist/ for a quick start. Node pays for each file that it loads and for each byte that it parses, so what
// src/index.ts imports is joined into core.js, and what is behind a late `require` stays in files of its own.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { posix as path, sep } from "node:path";
import { build } from "esbuild";

const OPTIONS = {
  bundle: true,
  packages: "external",
  platform: "node",
  target: "node20",
  metafile: true,
  write: false,
};

/** A module's name is its path below src/, without the extension. */
const nameOf = (file) => file.replaceAll(sep, "/").replace(/^(.*\/)?src\/|\.ts$/g, "");
const relative = (from, to) => `./${path.relative(path.dirname(from), to)}`;

/** Keeps a relative import out of the bundle if `rewrite`, given the names at its two ends, returns a path for it. */
const linking = (rewrite) => ({
  name: "linking",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\./ }, ({ importer, path: target, kind }) => {
      if (kind === "entry-point") return undefined;
      const from = nameOf(importer);
      const external = rewrite(from, path.join(path.dirname(from), target), kind);
      return external && { path: external, external: true };
    }),
});

async function compile(name, options) {
  const { outputFiles, metafile } = await build({ ...OPTIONS, entryPoints: [`src/${name}.ts`], ...options });
  return { code: outputFiles[0].text, metafile };
}

function emit(file, code) {
  mkdirSync(path.dirname(`dist/${file}`), { recursive: true });
  writeFileSync(`dist/${file}`, code);
}

async function findEagerModules() {
  const { metafile } = await compile("index", {
    plugins: [linking((_, to, kind) => (kind === "require-call" ? to : undefined))],
  });
  return new Set(Object.keys(metafile.inputs).map(nameOf));
}

async function exportsOf(name, options = { plugins: [linking((_, to) => to)] }) {
  const { metafile } = await compile(name, { format: "esm", ...options });
  return Object.values(metafile.outputs)[0].exports;
}

/** Builds a late module, and returns the names of the eager ones that it imports. */
async function buildLate(name, eager) {
  const link = (from, to) => (eager.has(to) ? `core:${to}` : relative(from, to));
  const { code } = await compile(name, { plugins: [linking(link)] });
  const imports = /require\("core:(.+?)"\)/g;
  emit(`${name}.js`, code.replace(imports, `require("${relative(name, "core.js")}").load("$1")`));
  return [...code.matchAll(imports)].map(([, imported]) => imported);
}

/** core.js exports `load(name)`, which gives the exports of one of the `shared` modules in it. */
async function buildCore(shared, eager) {
  const imports = [];
  const cases = [];
  for (const [index, [name, exported]] of [...shared].entries()) {
    imports.push(`import * as m${index} from "./${name}";`);
    cases.push(`case "${name}": return { ${exported.map((key) => `${key}: m${index}.${key}`).join(", ")} };`);
  }
  const contents = `${imports.join("\n")}\nexport function load(name) { switch (name) { ${cases.join("\n")} } }`;
  const { outputFiles } = await build({
    ...OPTIONS,
    stdin: { contents, resolveDir: "src", sourcefile: "core.ts" },
    plugins: [linking((_, to) => (eager.has(to) ? undefined : `./${to}`))],
    minifyWhitespace: true,
    lineLimit: 120,
  });
  emit("core.js", outputFiles[0].text);
}

rmSync("dist", { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--emitDeclarationOnly"], { stdio: "inherit" });
cpSync("src/Encode/tables", "dist/Encode/tables", { recursive: true });

const eager = await findEagerModules();
const api = await exportsOf("index", { plugins: [linking((_, to) => (eager.has(to) ? undefined : to))] });
const shared = new Map([["index", api]]);
const sources = readdirSync("src", { recursive: true }).filter((file) => file.endsWith(".ts"));
for (const name of sources.map(nameOf).filter((name) => !eager.has(name))) {
  for (const imported of await buildLate(name, eager))
    if (!shared.has(imported)) shared.set(imported, await exportsOf(imported));
}
await buildCore(shared, eager);
// The names are spelt out, since that is how `import` finds those of a CommonJS module.
emit(
  "index.js",
  `"use strict";
const { ${api.join(", ")} } = require("./core.js").load("index");
module.exports = { ${api.join(", ")} };
Object.defineProperty(module.exports, "__esModule", { value: true });
`,
);
