// What the build promises beyond working code.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT, script } from "./support/processes";

const node = (...args: string[]) => spawnSync(process.execPath, args, { encoding: "utf8" });

test.each([
  ["that is always loaded", `IO.File.new("x", "?")`, /(src.open.modes\.ts):(\d+)/, "bad open mode"],
  ["that is loaded on first use", `useOpen(":nosuchlayer")`, /(src.script.useOpen\.ts):(\d+)/, "prepareLayers("],
])("a stack trace through code %s leads to the line in the source", (_, call, place, text) => {
  const [, file, line] = place.exec(node("--enable-source-maps", script(call)).stderr)!;
  expect(fs.readFileSync(path.join(ROOT, file), "utf8").split("\n")[Number(line) - 1]).toContain(text);
});

test("a rewrite that matches nothing fails the build", () => {
  const plugins = JSON.stringify(pathToFileURL(path.join(ROOT, "scripts/plugins.mjs")).href);
  const program = `import(${plugins}).then(({ lateRequires }) => lateRequires().generateBundle())`;
  expect(node("--eval", program).stderr).toContain('The rewrite "require to import()" matched nothing');
});
