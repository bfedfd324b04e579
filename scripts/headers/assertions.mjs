// Turns the constants in the source into a C file of static assertions for one target.
import { existsSync, readdirSync } from "node:fs";
import { isOwnByName, MEANINGS } from "./meanings.mjs";
import { constantNamesIn, valueOf } from "./sourceValues.mjs";
import { PREAMBLES } from "./targets.mjs";

const isNumber = (value) => typeof value === "number" || typeof value === "bigint";
const isTable = (value) => value?.constructor === Object || Array.isArray(value);
const hasNumbers = (value) => isNumber(value) || (isTable(value) && Object.values(value).some(hasNumbers));

/** The files whose constants are checked, relative to src/. */
function sourceFiles() {
  const system = readdirSync("src/sys", { recursive: true }).map((name) => `sys/${name.replaceAll("\\", "/")}`);
  return [...new Set([...system.filter((file) => file.endsWith(".ts")), ...Object.keys(MEANINGS)])].sort();
}

function isUsedOn(file, system) {
  if (file.includes("windows/")) return system === "windows";
  if (file.includes("darwin")) return system === "macOS";
  return !file.includes("posix/") || system !== "windows";
}

/** The C conditions that must hold if `name` has this value. meanings.mjs describes what `meaning` can be. */
function conditionsFor(name, value, meaning, target) {
  if (meaning === null || value === undefined) return [];
  if (typeof meaning === "function") return [meaning(value, target)].flat();
  if (meaning?.bySystem) return conditionsFor(name, value, meaning.bySystem[target.system], target);
  if (isNumber(value)) return [`SAME(${meaning ?? name}, ${value})`];
  if (meaning === undefined && !hasNumbers(value)) return [];
  if (meaning?.structure) return layoutConditions(value, meaning);
  return Object.entries(value).flatMap(([key, inner]) => {
    const isUndescribedLayout = isTable(inner) && meaning?.[key] === undefined;
    if (isUndescribedLayout) return layoutConditions(inner, { structure: key, fields: {} });
    return conditionsFor(key, inner, meaning?.[key], target);
  });
}

function layoutConditions(layout, { structure, fields }) {
  return Object.entries(layout).map(([key, value]) => {
    const expression = key === "size" ? `sizeof(${structure})` : `offsetof(${structure}, ${key})`;
    return `SAME(${fields[key] ?? expression}, ${value})`;
  });
}

/** The lines of the C file. */
export function assertionsFor(target) {
  const assertions = sourceFiles()
    .filter((file) => isUsedOn(file, target.system))
    .flatMap((file) =>
      constantNamesIn(`src/${file}`).flatMap((name) => {
        const meaning = MEANINGS[file]?.[name];
        // Outside sys, most numbers are the library's own, so only the listed ones are checked.
        if (meaning === undefined && (isOwnByName(name) || !file.startsWith("sys/"))) return [];
        const conditions = conditionsFor(name, valueOf(`src/${file}`, name, target), meaning, target);
        return conditions.map((condition) => `_Static_assert(${condition}, "${name} in src/${file}");`);
      }),
    );
  // Only 32 bits are compared, since C and JavaScript may spell the same bits as a negative and as a positive number.
  const same = "#define SAME(inC, inSource) ((unsigned)(long long)(inC) == (unsigned)(inSource##LL))";
  return [...PREAMBLES[target.system], same, ...assertions];
}

/** The entries of meanings.mjs whose constant is no longer in the source. */
export function staleMeanings() {
  return Object.entries(MEANINGS).flatMap(([file, meanings]) => {
    const names = existsSync(`src/${file}`) ? constantNamesIn(`src/${file}`) : [];
    return Object.keys(meanings)
      .filter((name) => !names.includes(name))
      .map((name) => `${name} in src/${file}`);
  });
}
