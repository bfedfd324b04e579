// Builds dist/ for a quick start. Node pays for each file that it loads and each byte that it parses, so what is always
// needed is joined into core.js, and each late `require` and each late namespace gets a file that loads on first use.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { posix as path, sep } from "node:path";
import { build } from "esbuild";

const LATE_NAMESPACE = /^export \* as (?!IO )(\w+) from "\.\/(.+)";$/gm;
const CORE = "index";

const indexSource = readFileSync("src/index.ts", "utf8");
const namespaces = [...indexSource.matchAll(LATE_NAMESPACE)].map(([, key, name]) => ({ key, name }));

/** A module's name is its path below src/, without the extension. */
const nameOf = (file) => file.replaceAll(sep, "/").replace(/^(.*\/)?src\/|\.ts$/g, "");
const relative = (from, to) => `./${path.relative(path.dirname(from), to)}`;

/** Runs esbuild. A module stays out of the bundle if `link` gives a path for it. */
async function bundle(options, link) {
  const setup = (bundler) => {
    bundler.onLoad({ filter: /src.index\.ts$/ }, () => ({
      contents: indexSource.replace(LATE_NAMESPACE, ""),
      loader: "ts",
    }));
    bundler.onResolve({ filter: /^\./ }, ({ importer, path: target, kind }) => {
      const external = kind !== "entry-point" && link(path.join(path.dirname(nameOf(importer)), target));
      return external ? { path: external, external: true } : undefined;
    });
  };
  const common = { bundle: true, packages: "external", platform: "node", target: "node20", outdir: "dist" };
  return build({ ...common, metafile: true, write: false, plugins: [{ name: "link", setup }], ...options });
}

const tablesOnly = (name) => name.endsWith(".json") && name;

/** Maps each module to the one whose file holds it. A module that two late files import gets a file of its own. */
async function assignHomes() {
  const roots = new Set([CORE, ...namespaces.map(({ name }) => name)]);
  const { metafile } = await bundle({ entryPoints: [...roots].map((name) => `src/${name}.ts`) }, tablesOnly);
  const importsOf = (name) => metafile.inputs[`src/${name}.ts`].imports.filter(({ external }) => !external);
  const reach = (name, stopsAt, found = new Set()) => {
    found.add(name);
    for (const next of importsOf(name)
      .filter(({ kind }) => kind !== "require-call")
      .map(({ path }) => nameOf(path))) {
      if (!found.has(next) && !stopsAt(next)) reach(next, stopsAt, found);
    }
    return found;
  };
  for (const { kind, path } of Object.keys(metafile.inputs).map(nameOf).flatMap(importsOf)) {
    if (kind === "require-call") roots.add(nameOf(path));
  }
  const core = reach(CORE, () => false);
  for (;;) {
    const homes = new Map([...core].map((name) => [name, CORE]));
    const before = roots.size;
    for (const root of [...roots].filter((name) => !core.has(name))) {
      for (const name of reach(root, (next) => core.has(next) || roots.has(next))) {
        if (homes.has(name)) roots.add(name);
        homes.set(name, root);
      }
    }
    if (roots.size === before) return homes;
  }
}

async function exportsOf(name) {
  const { metafile } = await bundle({ entryPoints: [`src/${name}.ts`], format: "esm" }, tablesOnly);
  return Object.values(metafile.outputs)[0].exports;
}

function emit(file, code) {
  mkdirSync(path.dirname(`dist/${file}`), { recursive: true });
  writeFileSync(`dist/${file}`, code);
}

/** Returns the names of the core's modules that the file imports. */
async function buildLate(root, homes) {
  const link = (name) => (homes.get(name) === CORE ? `core:${name}` : homes.get(name) !== root && relative(root, name));
  const [{ text }] = (await bundle({ entryPoints: [`src/${root}.ts`] }, link)).outputFiles;
  const fromCore = /require\("core:(.+?)"\)/g;
  emit(`${root}.js`, text.replace(fromCore, `require("${relative(root, "core.js")}").load("$1")`));
  return [...text.matchAll(fromCore)].map(([, name]) => name);
}

/** core.js exports `load(name)`, which gives the exports of one of the `shared` modules in it. */
async function buildCore(shared, homes) {
  const imports = shared.map((name, index) => `import * as m${index} from "./${name}";`);
  const cases = shared.map(async (name, index) => {
    const properties = (await exportsOf(name)).map((key) => `${key}: m${index}.${key}`);
    return `case "${name}": return { ${properties} };`;
  });
  const contents = `${imports.join("")} export function load(name) { switch (name) { ${(await Promise.all(cases)).join("")} } }`;
  const stdin = { contents, resolveDir: "src", sourcefile: "core.ts" };
  const options = { stdin, minifyWhitespace: true, lineLimit: 120, banner: { js: '"use strict";' } };
  const [{ text }] = (await bundle(options, (name) => homes.get(name) !== CORE && `./${name}`)).outputFiles;
  emit("core.js", text);
}

async function buildIndex() {
  const late = namespaces.map(({ key, name }) => `get ${key}() { return (loaded.${key} ??= require("./${name}")); }`);
  const names = [...(await exportsOf(CORE)), ...namespaces.map(({ key }) => key)];
  const code = `"use strict";
const loaded = {};
module.exports = Object.assign({
  ${late.join(",\n  ")},
}, require("./core.js").load("${CORE}"));
Object.defineProperty(module.exports, "__esModule", { value: true });
// This is how \`import\` finds the names in a CommonJS module.
0 && (module.exports = { ${names.join(", ")} });
`;
  emit("index.js", code);
}

rmSync("dist", { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--emitDeclarationOnly"], { stdio: "inherit" });
// The declarations name Node's types, and TypeScript 6 loads those only when asked.
emit("index.d.ts", `/// <reference types="node" />\n${readFileSync("dist/index.d.ts", "utf8")}`);
cpSync("src/Encode/tables", "dist/Encode/tables", { recursive: true });

const homes = await assignHomes();
const lateRoots = [...new Set(homes.values())].filter((root) => root !== CORE);
const imported = await Promise.all(lateRoots.map((root) => buildLate(root, homes)));
await buildCore([...new Set([CORE, ...imported.flat()])], homes);
await buildIndex();
