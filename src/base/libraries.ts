// The JavaScript libraries, each loaded when it is first needed.
import { lazily } from "./lazily";

export const iconv = library(() => {
  const loaded = require("iconv-lite") as typeof import("iconv-lite");
  // It loads the rest of itself at the first look-up.
  loaded.encodingExists("ascii");
  return loaded;
});

export const minizlib = library(() => require("minizlib") as typeof import("minizlib"));

export const jschardet = library(() => require("jschardet") as typeof import("jschardet"));

/**
 * In an ES module that esbuild has bundled, a CommonJS library finds Node's own modules only through a global
 * `require`. So this defines one while the library loads, during which no other code runs.
 */
function library<Loaded>(load: () => Loaded): () => Loaded {
  return lazily(() => {
    if ("require" in (globalThis as object) || !process.getBuiltinModule) return load();
    Object.assign(globalThis, { require: (name: string) => process.getBuiltinModule(name) });
    try {
      return load();
    } finally {
      Reflect.deleteProperty(globalThis, "require");
    }
  });
}
