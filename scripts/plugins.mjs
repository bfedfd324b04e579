// What Rollup has to be told about this source.
import { existsSync } from "node:fs";
import path from "node:path";
import { transform } from "esbuild";
import { Rewrite } from "./Rewrite.mjs";

const COMPILER_OPTIONS = { useDefineForClassFields: false };

/** For code that the build makes up, which has no place in the source. */
const NO_SOURCE_MAP = { mappings: "" };

/** Finds and compiles the source files, and drops their comments. A table stays JSON, which Node parses faster than code. */
export const typescript = () => ({
  name: "typescript",
  resolveId(source, importer) {
    const base = path.resolve(importer ? path.dirname(importer) : ".", source);
    return [`${base}.ts`, path.join(base, "index.ts"), base].find(existsSync);
  },
  transform(code, id) {
    if (id.endsWith(".json")) {
      const compact = JSON.stringify(JSON.parse(code));
      return { code: `export default JSON.parse(${JSON.stringify(compact)});`, map: NO_SOURCE_MAP };
    }
    const options = { loader: "ts", target: "node20", tsconfigRaw: { compilerOptions: COMPILER_OPTIONS } };
    // Only minifying drops every comment.
    return transform(code, { ...options, sourcefile: id, minifyWhitespace: true, sourcemap: true });
  },
});

/** Breaks the minified code into lines again, because Node prints the whole line of an uncaught throw. */
export const lineBreaks = () => ({
  name: "line-breaks",
  transform: (code, id) => (id.endsWith(".json") ? undefined : transform(code, { sourcefile: id, sourcemap: true })),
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
    return { code: [namespace, ...(await Promise.all(standIns))].join("\n"), map: NO_SOURCE_MAP };
  },
  buildEnd(error) {
    const isUsed = [...this.getModuleIds()].some((id) => path.basename(id) === "late.ts");
    if (!error && !isUsed) this.error("no entry point imports late.ts");
  },
});

/**
 * Makes each class that lateClasses.ts re-exports load when it is first read. They become the getters of one object,
 * which Rollup merges into the namespace that re-exports the file.
 */
export const lateClasses = () => ({
  name: "late-classes",
  transform(code, id) {
    if (path.basename(id) !== "lateClasses.ts") return undefined;
    const classes = this.parse(code).body.flatMap(({ source, specifiers }) =>
      specifiers.map(({ exported }) => ({ name: exported.name, file: source.raw })),
    );
    const variables = classes.map(({ name }) => `let loaded${name};`);
    const getters = classes.map(
      ({ name, file }) => `get ${name}() { return (loaded${name} ??= require(${file}).${name}) }`,
    );
    const object = `export default { ${getters.join(",\n")} };`;
    return { code: [...variables, object].join("\n"), map: NO_SOURCE_MAP, syntheticNamedExports: true };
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

/** A `require` of a source file, as esbuild writes it. */
const LATE_REQUIRE = /\brequire\(("\.[^"]*?(\.json)?")\)/g;
/** What Rollup makes of an `import()` in CommonJS. */
const DYNAMIC_IMPORT =
  /Promise\.resolve\(\)\.then\(\(\) => (require\('[^']+'\)|[\w$]+)\)(?:\.then\(n => n(\.[\w$]+)\))?/g;

/** Rollup splits at `import()`. So a late `require` is shown to it as one, and written out as a `require` again. */
export function lateRequires() {
  const toImport = new Rewrite(
    "require to import()",
    LATE_REQUIRE,
    (_, file, json) => `(import(${file}))${json ? ".default" : ""}`,
  );
  const toRequire = new Rewrite("import() to require", DYNAMIC_IMPORT, (_, module, member = "") => module + member);
  return {
    name: "late-requires",
    transform(code, id) {
      if (code.search(DYNAMIC_IMPORT) >= 0) this.error(`${id} has a promise that would be taken for a late require`);
      const result = toImport.apply(code);
      if (/\brequire\([`']\./.test(code)) this.error(`${id} has a late require whose path is not a plain string`);
      return result;
    },
    renderChunk(code, { fileName }) {
      const result = toRequire.apply(code);
      const left = /\.then\(.{0,40}\brequire\('\./.exec(result?.code ?? code);
      if (left) this.error(`${fileName} has an import() that did not become a require: ${left[0]}`);
      return result;
    },
    generateBundle() {
      toImport.checkUsed();
      toRequire.checkUsed();
    },
  };
}

/** In an ES module that esbuild has bundled, `require` of one of Node's own modules throws. */
export function builtInModules() {
  const guard = new Rewrite(
    "guard built-in modules",
    /\brequire\((["']node:[\w/]+["'])\)/g,
    (call, name) => `requireBuiltIn(${name}, () => ${call})`,
  );
  return {
    name: "built-in-modules",
    renderChunk(code) {
      const result = guard.apply(code);
      return result && { code: `${result.code}\n${requireBuiltIn}\n`, map: result.map };
    },
    generateBundle: () => guard.checkUsed(),
  };
}

function requireBuiltIn(name, load) {
  try {
    return load();
  } catch {
    return process.getBuiltinModule(name);
  }
}

/**
 * Moves the chunks' source maps to `maps/`, because tests load every file in `chunks/`. The two directories are at the
 * same depth, so the relative paths in the maps stay right.
 */
export function mapsApart() {
  const link = new Rewrite("link to a source map", /(?<=^\/\/# sourceMappingURL=).+$/gm, (name) => `../maps/${name}`);
  return {
    name: "maps-apart",
    generateBundle(_, bundle) {
      for (const [fileName, file] of Object.entries(bundle)) {
        if (path.dirname(fileName) !== "chunks") continue;
        if (file.type === "chunk") {
          file.code = link.apply(file.code)?.code ?? file.code;
        } else {
          delete bundle[fileName];
          this.emitFile({ type: "asset", fileName: `maps/${path.basename(fileName)}`, source: file.source });
        }
      }
      link.checkUsed();
    },
  };
}
