// What Rollup has to be told about this source.
import { existsSync } from "node:fs";
import path from "node:path";
import { transform } from "esbuild";

const COMPILER_OPTIONS = { useDefineForClassFields: false };

/** Finds and compiles the source files. A table stays JSON, which Node parses faster than code. */
export const typescript = () => ({
  name: "typescript",
  resolveId(source, importer) {
    const base = path.resolve(importer ? path.dirname(importer) : ".", source);
    return [`${base}.ts`, path.join(base, "index.ts"), base].find(existsSync);
  },
  async transform(code, id) {
    if (id.endsWith(".json")) return `export default JSON.parse(${JSON.stringify(JSON.stringify(JSON.parse(code)))});`;
    const options = { loader: "ts", target: "node20", tsconfigRaw: { compilerOptions: COMPILER_OPTIONS } };
    // Only minifying drops every comment. The lines are then broken again, as Node prints that of an uncaught throw.
    const minified = await transform(code, { ...options, sourcefile: id, minifyWhitespace: true });
    return (await transform(minified.code)).code;
  },
});

/**
 * Makes what late.ts re-exports load at its first use: a function when it is called, and a namespace when a member is
 * read. A getter for the namespace itself would not do, since `import` reads every export.
 */
export const lateExports = () => ({
  name: "late-exports",
  async transform(code, id) {
    if (path.basename(id) !== "late.ts") return undefined;
    const standIns = this.parse(code).body.map(async ({ source, exported, specifiers }, index) => {
      if (!source) return "";
      const file = `(file${index} ??= require(${source.raw}))`;
      const members = exported && (await exportsOf(this, (await this.resolve(source.value, id)).id));
      const exports = members
        ? [`const ${exported.name} = namespace(${JSON.stringify(members)}, () => ${file})`]
        : specifiers.map(
            ({ local, exported }) => `function ${exported.name}(...args) { return ${file}.${local.name}(...args) }`,
          );
      return `let file${index};${exports.map((text) => `export ${text};`).join("")}`;
    });
    return [namespace, ...(await Promise.all(standIns))].join("\n");
  },
});

function namespace(names, load) {
  const members = {};
  for (const name of names) Object.defineProperty(members, name, { enumerable: true, get: () => load()[name] });
  return members;
}

async function exportsOf(context, id) {
  const { exportedBindings } = await context.load({ id });
  const lists = Object.entries(exportedBindings).flatMap(([source, names]) =>
    names.map(async (name) => (name === "*" ? exportsOf(context, (await context.resolve(source, id)).id) : name)),
  );
  return (await Promise.all(lists)).flat();
}

/** Rollup splits at `import()`. So a late `require` is shown to it as one, and written out as a `require` again. */
export const lateRequires = () => ({
  name: "late-requires",
  transform: (code) =>
    code.replace(
      /\brequire\(("\.[^"]*?(\.json)?")\)/g,
      (_, file, json) => `(import(${file}))${json ? ".default" : ""}`,
    ),
  renderChunk: (code) =>
    code.replace(
      /Promise\.resolve\(\)\.then\(\(\) => (require\('[^']+'\)|[\w$]+)\)(?:\.then\(n => n(\.[\w$]+)\))?/g,
      "$1$2",
    ),
});

/** In an ES module that esbuild has bundled, `require` of one of Node's own modules throws. */
export const builtInModules = () => ({
  name: "built-in-modules",
  renderChunk(code) {
    const guarded = code.replace(/\brequire\((["']node:[\w/]+["'])\)/g, "requireBuiltIn($1, () => $&)");
    return guarded === code ? undefined : `${guarded}\n${requireBuiltIn}\n`;
  },
});

function requireBuiltIn(name, load) {
  try {
    return load();
  } catch {
    return process.getBuiltinModule(name);
  }
}
