// Builds dist/ as CommonJS, which serves `require` and `import` with one copy of the state. Rollup does the linking.
// Node pays for each file and byte that it loads, so what is always needed is one file, and the rest loads when used.
// Usage: node scripts/build.mjs [--no-types]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { rollup } from "rollup";
import {
  builtInModules,
  lateClasses,
  lateExports,
  lateRequires,
  lineBreaks,
  mapsApart,
  typescript,
} from "./plugins.mjs";
import { Rewrite } from "./Rewrite.mjs";

const modules = readdirSync("src/modules", { recursive: true });
const entries = ["index.ts", "promises/index.ts", ...modules.map((file) => `modules/${file}`)]
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -".ts".length).replaceAll("\\", "/"));

/** Files that are always loaded together. Node pays about as much for finding a file as for compiling a small one. */
const SPRINTF = ["interpolate", "directives", "conversions", "decimal", "numeric"].map((name) =>
  path.resolve(`src/format/${name}.ts`),
);

let eager;

/**
 * The entry points themselves stay small, because `import` reads each through to find its names. The standard handles
 * are apart from the core, because opening them may load a layer, which needs the core to be whole.
 */
function manualChunks(id, { getModuleInfo }) {
  if (!eager) {
    eager = new Set(getModuleInfo(path.resolve("src/index.ts")).importedIds);
    for (const file of eager) for (const imported of getModuleInfo(file).importedIds) eager.add(imported);
  }
  if (eager.has(id)) return id.startsWith(path.resolve("src/script")) ? "script" : "core";
  if (SPRINTF.includes(id)) return "sprintf";
}

/** Runs beside Rollup. It does not check the types: `npm run typecheck` does. */
async function emitDeclarations() {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const child = spawn(process.execPath, [tsc, "--emitDeclarationOnly", "--noCheck"], { stdio: "inherit" });
  const [status] = await once(child, "exit");
  if (status !== 0) throw new Error("tsc could not write the declarations");
}

rmSync("dist", { recursive: true, force: true });
const declarations = process.argv.includes("--no-types") ? undefined : emitDeclarations();

const bundle = await rollup({
  input: Object.fromEntries(entries.map((name) => [name, `src/${name}.ts`])),
  external: /^node:/,
  plugins: [typescript(), lineBreaks(), lateExports(), lateClasses(), lateRequires(), builtInModules(), mapsApart()],
  onwarn(warning) {
    throw new Error(warning.message);
  },
});
await bundle.write({
  dir: "dist",
  format: "cjs",
  esModule: true,
  interop: "default",
  generatedCode: { preset: "es2015", symbols: false },
  hoistTransitiveImports: false,
  chunkFileNames: "chunks/[name].js",
  manualChunks,
  sourcemap: true,
});

if (declarations) {
  await declarations;
  // The declarations name these types, and TypeScript loads them only when asked.
  const references = '/// <reference types="node" />\n/// <reference lib="esnext.disposable" />\n';
  // tsc infers arguments for these types, which take none before TypeScript 5.7.
  const plainBuffers = new Rewrite(
    "drop type arguments",
    /\b(Buffer|Uint8Array)<ArrayBuffer(Like)?>/g,
    (_, type) => type,
  );
  for (const name of readdirSync("dist", { recursive: true }).filter((file) => file.endsWith(".d.ts"))) {
    const file = path.join("dist", name);
    const isEntry = entries.some((entry) => path.join("dist", `${entry}.d.ts`) === file);
    const written = readFileSync(file, "utf8");
    const text = plainBuffers.apply(written)?.code ?? written;
    writeFileSync(file, isEntry ? references + text : text);
  }
  plainBuffers.checkUsed();
}
