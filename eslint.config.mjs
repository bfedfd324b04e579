import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

const SYSTEM_MODULES = "^((node:)?fs(/.*)?|fs-ext|koffi)$";

/** Keeps a room of src/ from importing the given rooms, statically or by a late `require`. */
function room(name, forbiddenRooms) {
  const rules = [
    { regex: `^(\\.\\./)+(${[...forbiddenRooms, "index"].join("|")})(/|$)`, message: "Imports point down only." },
    ...(name === "sys" ? [] : [{ regex: SYSTEM_MODULES, message: "Only src/sys talks to the system." }]),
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
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  room("IO", []),
  room("PerlIO", ["IO"]),
  room("Encode", ["IO", "PerlIO", "format"]),
  room("format", ["IO", "PerlIO", "Encode"]),
  room("sys", ["IO", "PerlIO", "Encode", "format"]),
);
