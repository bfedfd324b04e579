import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import globals from "globals";
import ts from "typescript-eslint";

const FRONTS = ["script", "modules", "text", "promises", "perlapio", "via"];
/** The rooms of src/, from the top down. A room may import those in the rows below its own. */
const FLOORS = [
  FRONTS,
  ["whole"],
  ["IO"],
  ["async"],
  ["handle"],
  ["open"],
  ["PerlIO"],
  ["detect"],
  ["getopt"],
  ["Encode", "format", "patterns", "time"],
  ["files"],
  ["process"],
  ["sys"],
  ["base"],
];

const zones = FLOORS.flatMap((rooms, floor) =>
  rooms.flatMap((room) =>
    [...FLOORS.slice(0, floor + 1).flat(), "index.ts", "late.ts"]
      .filter((other) => other !== room)
      .map((other) => ({
        target: `src/${room}`,
        from: `src/${other}`,
        ...(FRONTS.includes(room) && FRONTS.includes(other)
          ? { except: ["index.ts"], message: "A front imports another only through its index." }
          : { message: "Imports point down only." }),
      })),
  ),
);

const FOR_SYS_ONLY = [
  {
    regex: "^((node:)?fs(/.*)?|fs-ext|koffi)$",
    message: "Only sys, process, files and async/channels talk to the system.",
    allowTypeImports: true,
  },
  { regex: "^(iconv-lite|minizlib|jschardet)$", message: "Use src/base/libraries.", allowTypeImports: true },
];

/** A statement does one thing. A hot loop may disable this, with a comment that gives the benchmark's figures. */
const COMPRESSED_CODE = [
  { selector: "SequenceExpression", message: "Write separate statements, not a comma expression." },
  {
    selector:
      "AssignmentExpression:not(ExpressionStatement > .expression, ForStatement > .init, ForStatement > .update)",
    message: "Give the assignment a statement of its own.",
  },
];

const lateRequire = ({ regex, message }) => ({
  selector: `CallExpression[callee.name="require"] > Literal[value=/${regex.replaceAll("/", "\\x2F")}/]`,
  message,
});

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
      // A signal's reason, or what a stream failed with, is passed on as it is.
      "@typescript-eslint/prefer-promise-reject-errors": ["error", { allowThrowingUnknown: true }],
      "import-x/no-restricted-paths": ["error", { basePath: import.meta.dirname, zones }],
      "no-restricted-syntax": ["error", ...COMPRESSED_CODE],
      "import-x/no-cycle": ["error", { commonjs: true, ignoreExternal: true }],
    },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/{sys,process,files}/**", "src/async/channels/**", "src/base/libraries.ts"],
    rules: {
      "no-restricted-imports": ["error", { patterns: FOR_SYS_ONLY }],
      "no-restricted-syntax": ["error", ...COMPRESSED_CODE, ...FOR_SYS_ONLY.map(lateRequire)],
    },
  },
);
