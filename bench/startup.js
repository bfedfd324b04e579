// What loading the library adds to the start of Node.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { dataFile } = require("./data");
const { ENVIRONMENT } = require("./race");

/** The extension, a program for Node alone, and the same with the library. */
const STARTS = {
  "`require`, `say`": ["cjs", 'require("node:fs").writeSync(1, "hello\\n")', 'require("perlio").say("hello")'],
  "`import`, `say`": [
    "mjs",
    'import fs from "node:fs"; fs.writeSync(1, "hello\\n")',
    'import { say } from "perlio"; say("hello")',
  ],
  "`require`, `readText`": [
    "cjs",
    'require("node:fs").readFileSync(__filename, "utf8")',
    'require("perlio").readText(__filename)',
  ],
  "`getline` over 1 MB, `printf`, `STDOUT.close`": [
    "cjs",
    `const fs = require("node:fs");
     const count = fs.readFileSync(process.argv[2], "latin1").split("\\n").length - 1;
     fs.writeSync(1, String(count).padStart(9) + "\\n");`,
    `const { IO, STDOUT, printf } = require("perlio");
     const input = new IO.File(process.argv[2], "<");
     let count = 0;
     while (input.getline() !== undefined) count++;
     printf("%9d\\n", count);
     STDOUT.close();`,
  ],
};

function millisecondsOf(file, program, input) {
  fs.writeFileSync(file, program);
  const start = performance.now();
  execFileSync(process.execPath, [file, input], { env: ENVIRONMENT });
  return performance.now() - start;
}

function* startup({ folder, rounds, only }) {
  fs.mkdirSync(path.join(folder, "node_modules"));
  fs.symlinkSync(path.join(__dirname, ".."), path.join(folder, "node_modules/perlio"), "junction");
  const input = dataFile(folder, "ascii", 17_000);
  yield ["A whole process", "Node alone, ms", "With perlio, ms", "Added, ms"];
  for (const [name, [extension, ...programs]] of Object.entries(STARTS).filter(([name]) => only.test(name))) {
    const file = path.join(folder, `start.${extension}`);
    let best = [Infinity, Infinity];
    for (let round = 0; round < 10 * rounds; round++)
      best = programs.map((program, index) => Math.min(best[index], millisecondsOf(file, program, input)));
    yield [name, ...[...best, best[1] - best[0]].map((time) => time.toFixed(1))];
  }
}

module.exports = { startup };
