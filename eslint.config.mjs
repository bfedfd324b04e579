import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import globals from "globals";
import ts from "typescript-eslint";

const FRONTS = ["script", "modules", "text", "promises", "perlapio", "via"];
/** The rooms of src/, from the top down. A room may import those in the rows below its own. */
const FLOORS = [FRONTS, ["IO"], ["handle"], ["open"], ["PerlIO"], ["Encode", "format"], ["sys"]];

const SYSTEM_MODULES = "^((node:)?fs(/.*)?|fs-ext|koffi)$";
const LIBRARIES = "^(iconv-lite|minizlib|jschardet)$";

/** Keeps a room from importing what it may not, statically or by a late `require`. */
function room(name, floor) {
  const others = (rooms) => rooms.filter((other) => other !== name).join("|");
  const rules = [
    FRONTS.includes(name)
      ? { regex: `^(\\.\\./)+(${others(FRONTS)})/`, message: "A front imports another only through its index." }
      : {
          regex: `^(\\.\\./)+(${others(FLOORS.slice(0, floor + 1).flat())})(/|$)`,
          message: "Imports point down only.",
        },
    ...(name === "sys"
      ? []
      : [
          { regex: SYSTEM_MODULES, message: "Only src/sys talks to the system." },
          { regex: LIBRARIES, message: "Load it through src/sys/libraries.", allowTypeImports: true },
        ]),
  ];
  const lateRules = rules.map(({ regex, message }) => ({
    selector: `CallExpression[callee.name="require"] > Literal[value=/${regex.replaceAll("/", "\\x2F")}/]`,
    message,
  }));
  return {
    files: [`src/${name}/**/*.ts`],
    rules: { "no-restricted-imports": ["error", { patterns: rules }], "no-restricted-syntax": ["error", ...lateRules] },
  };
}

export default defineConfig(
  { ignores: ["dist", "site", "build", "coverage"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.jest } },
    rules: {
      // A late `require` is how code is loaded only when needed.
      "@typescript-eslint/no-require-imports": "off",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^_" }],
      "no-control-regex": "off",
    },
  },
  {
    files: ["src/**/*.ts"],
    extends: [ts.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/resolver-next": [createNodeResolver({ extensions: [".ts", ".json"] })],
    },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "import-x/no-cycle": ["error", { commonjs: true, ignoreExternal: true }],
    },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  FLOORS.flatMap((rooms, floor) => rooms.map((name) => room(name, floor))),
);
