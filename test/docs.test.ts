// Type-checks and runs every TypeScript example in the README, the guides and the doc comments.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { inFolder } from "./support/files";
import { EOL, isWindows, posixOnly } from "./support/platform";
import { ROOT } from "./support/processes";

/** It is inside the package, so that "perlio" resolves to the build. */
const FOLDER = path.join(ROOT, "build/docs");
const PRINTS = String.raw`(?:console\.log|(?:STDOUT\.)?(?:print|printf|say))\(.*\);`;

const filesIn = (folder: string) =>
  fs.readdirSync(path.join(ROOT, folder), { recursive: true }).map((name) => path.join(folder, String(name)));

function examplesIn(file: string) {
  const text = fs.readFileSync(path.join(ROOT, file), "utf8");
  const markdown = file.endsWith(".ts") ? text.replace(/^ *\* ?/gm, "") : text;
  return [...markdown.matchAll(/^```ts\n(.*?)^```$/gms)].map(({ 1: code, index }) => {
    const place = `${file}:${markdown.slice(0, index).split("\n").length}`;
    return { place, code, base: path.join(FOLDER, place.replace(/\W/g, "-")) };
  });
}

/** What an example says that it prints: in a comment after an unindented print, or in the comments that end it. */
function promisedBy(code: string) {
  const beside = [...code.matchAll(new RegExp(`^${PRINTS} // (.*)$`, "gm"))].map(([, text]) => text);
  const below = /\n((?:\/\/.*\n)+)$/.exec(code)?.[1] ?? "";
  return [...beside, below.replace(/^\/\/ ?/gm, "")];
}

const examples = ["README.md", ...filesIn("docs"), ...filesIn("src")]
  .filter((file) => /\.(md|ts)$/.test(file))
  .flatMap(examplesIn);

let diagnostics: string;

beforeAll(() => {
  fs.rmSync(FOLDER, { recursive: true, force: true });
  fs.mkdirSync(FOLDER, { recursive: true });
  for (const { base, code } of examples) fs.writeFileSync(`${base}.mts`, code);
  fs.copyFileSync(path.join(__dirname, "getopt/types.ts"), path.join(FOLDER, "getopt-types.mts"));
  // As strict as what `tsc --init` writes.
  const strictness = { strict: true, noUncheckedIndexedAccess: true, exactOptionalPropertyTypes: true };
  const compilerOptions = { target: "es2022", module: "node16", types: ["node"], skipLibCheck: true, ...strictness };
  fs.writeFileSync(path.join(FOLDER, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  const tsc = spawnSync(process.execPath, [require.resolve("typescript/bin/tsc"), "-p", FOLDER], { encoding: "utf8" });
  diagnostics = tsc.stdout + tsc.stderr;
});

test("the examples type-check, and the mistakes in getopt/types.ts do not", () => expect(diagnostics).toBe(""));

/** What makes an example one for POSIX. */
const POSIX_MARKS = {
  "runs a POSIX program": /\["(?:echo|mkdir|sh|sleep|sort|touch)"|reader\("echo"|"sleep [\d.]+;|\| (?:grep|tr) /,
  "makes a symbolic link": /\bsymlink\(/,
  "uses a Unix socket, which Wine lacks": /IO\.Socket\.UNIX/,
  "calls the C library": /koffi\.load/,
  "shows the paths or the layers of POSIX": /abs2rel\("\/|getcwd\(\)\}\/|'unix', 'perlio'/,
};

function checkExample({ base, code }: (typeof examples)[number]) {
  const flags = isWindows ? ["--require", require.resolve("./support/noKeepAlive.cjs")] : [];
  const options = { cwd: inFolder("."), input: "", encoding: "utf8", timeout: 30_000 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [...flags, `${base}.mjs`], options);
  expect({ status, stderr }).toEqual({ status: 0, stderr: /warn|STDERR/i.test(code) ? expect.any(String) : "" });
  for (const text of promisedBy(code)) expect(stdout.replaceAll(EOL, "\n")).toContain(text);
}

for (const example of examples) {
  const reason = Object.entries(POSIX_MARKS).find(([, mark]) => mark.test(example.code))?.[0];
  const title = `the example at ${example.place} runs, and prints what it says`;
  (reason ? posixOnly(reason) : test)(title, () => checkExample(example));
}
