// Runs both sides of each row of docs/idioms.md among the same files, and compares what they give, print and leave.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { inFolder } from "../support/files";
import { testWithPerl } from "../support/perl";
import { posixOnly } from "../support/platform";
import { ROOT } from "../support/processes";
import { importsFor, PERL_SCENE, PORT_SCENE, SETTINGS } from "./portedIdioms";

/** It is inside the package, so that "perlio" resolves to the build. */
const PORTS = path.join(ROOT, "build/idioms");

const spansIn = (cell: string) =>
  [...cell.matchAll(/(`+) ?(.+?) ?\1(?!`)/g)].map(([, , code]) => code.replaceAll("\\|", "|"));

const idioms = fs
  .readFileSync(path.join(ROOT, "docs/idioms.md"), "utf8")
  .split("\n")
  .filter((line) => line.startsWith("| `"))
  .flatMap((row) => {
    const [perl, ports] = row.split(" | ").map(spansIn);
    return perl.map((spelling, index) => ({ spelling, port: ports[index] ?? ports[0] }));
  })
  .map(({ spelling, port }, number) => {
    const [perlSetting = "show(§)", portSetting = "show(§)", perlBody = "", portBody = ""] = SETTINGS[spelling] ?? [];
    const isSwitch = !perlSetting.includes("§");
    return {
      number,
      spelling,
      switches: isSwitch ? [spelling] : [],
      perl: perlSetting.replace("§", () => spelling.replace("…", () => perlBody)),
      port: portSetting.replace("§", () => port.replace("…", () => portBody)),
    };
  });

let diagnostics: string;

beforeAll(() => {
  fs.rmSync(PORTS, { recursive: true, force: true });
  fs.mkdirSync(PORTS, { recursive: true });
  // Each has a file of its own, so that the compiler drops the imports that it does not use.
  for (const { number, port } of idioms) {
    fs.writeFileSync(path.join(PORTS, `${number}.ts`), `${PORT_SCENE}\nvoid (async () => { ${port} })();\n`);
  }
  const compilerOptions = { target: "es2022", module: "node16", types: ["node"], strict: true, skipLibCheck: true };
  fs.writeFileSync(path.join(PORTS, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  const tsc = [require.resolve("typescript/bin/tsc"), "-p", PORTS];
  diagnostics = spawnSync(process.execPath, tsc, { encoding: "utf8" }).stdout;
});

function outcome([program, ...args]: string[]) {
  const cwd = inFolder("scene");
  const at = (name: string) => path.join(cwd, name);
  fs.rmSync(cwd, { recursive: true, force: true });
  fs.mkdirSync(at("top/sub"), { recursive: true });
  fs.writeFileSync(at("é.txt"), "one  two\n\n\nthrée:à::\r\nfour:\0five");
  fs.utimesSync(at("é.txt"), 1e9, 1e9);
  for (const name of ["b.txt", "top/sub/c.txt"]) fs.writeFileSync(at(name), "last\n");
  fs.symlinkSync("é.txt", at("alias"));

  const env = { ...process.env, HOME: "/é" };
  const options = { cwd, env, input: "typed\nin\n", encoding: "latin1" } as const;
  const { status, stdout, stderr } = spawnSync(program, [...args, "é.txt", "b.txt"], options);
  const files = (fs.readdirSync(cwd, { recursive: true }) as string[]).sort().map((name) => {
    const stats = fs.lstatSync(at(name));
    return [name, stats.mode, stats.nlink, stats.isFile() && fs.readFileSync(at(name), "latin1")];
  });
  return { status, stdout, stderr, files };
}

test("the idioms type-check", () => expect(diagnostics).toBe(""));

test("each setting belongs to an idiom", () =>
  expect(idioms.map(({ spelling }) => spelling)).toEqual(expect.arrayContaining(Object.keys(SETTINGS))));

posixOnly("runs Perl and its commands", testWithPerl).each(idioms)("$spelling", ({ number, switches, perl }) => {
  const scene = switches.length > 0 ? "" : importsFor(perl) + PERL_SCENE;
  const expected = outcome(["perl", ...switches, "-e", `${scene} ${perl}`]);
  expect(outcome([process.execPath, path.join(PORTS, `${number}.js`)])).toEqual(expected);
});
