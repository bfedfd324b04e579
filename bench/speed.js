const { execFileSync, spawnSync } = require("node:child_process");
const { createHash } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const data = require("./data");
const WORKLOADS = require("./workloads");

const contender = (file) => path.join(__dirname, "contenders", file);
const node = (file, more) => ({ program: process.execPath, script: contender(file), ...more });
const isInstalled = ({ program }) => spawnSync(program, ["--version"]).status === 0;

const CONTENDERS = {
  Perl: { program: "perl", script: contender("perl.pl") },
  perlio: node("perlio.js"),
  "perlio, after others": node("perlio.js", { env: { BENCH_AFTER_OTHERS: "1" } }),
  Python: { program: "python3", script: contender("python.py") },
  "usual Node": node("usual.js"),
  "n-readlines": node("n-readlines.js"),
  "bare loop": node("bare.js"),
};

/** One fresh process. Returns undefined if the contender does not do this task. */
function runOnce({ program, script, env, task: ownTask }, workload, folder) {
  const { task, layers, count, lines = count, text = "ASCII" } = workload;
  const file = workload.file ? data.linesFile(folder, workload.file, lines) : path.join(folder, "output");
  const args = [script, ownTask ?? task, file, layers, String(count), data[text]];
  const report = execFileSync(program, args, { encoding: "utf8", env: { ...process.env, ...env } });
  if (report === "") return undefined;
  const [seconds, checksum] = report.trim().split(" ");
  if (workload.file) return { seconds: Number(seconds), checksum };
  const digest = createHash("sha1").update(fs.readFileSync(file)).digest("hex");
  fs.rmSync(file);
  return { seconds: Number(seconds), checksum: digest };
}

/** The best time of each contender, over interleaved rounds. */
function race(contenders, workload, { folder, rounds }) {
  const best = {};
  let expected;
  for (let round = 0; round < rounds; round++) {
    for (const [name, who] of Object.entries(contenders)) {
      const result = runOnce(who, workload, folder);
      if (!result) continue;
      expected ??= result.checksum;
      if (result.checksum !== expected)
        throw new Error(`${workload.name}: ${name} gave ${result.checksum}, not ${expected}`);
      best[name] = Math.min(best[name] ?? Infinity, result.seconds);
    }
  }
  return best;
}

function* speed(options) {
  const entered = Object.entries(CONTENDERS).filter(
    ([name, who]) => isInstalled(who) && (!options.quick || /^perl/i.test(name)),
  );
  const others = entered.map(([name]) => name).filter((name) => name !== "Perl");
  yield ["Workload, as Perl's time over theirs", "Perl, ms", "goal", ...others];
  for (const workload of WORKLOADS.filter(({ name }) => options.only.test(name))) {
    const best = race(Object.fromEntries(entered), workload, options);
    const ratios = others.map((name) => (best[name] ? (best.Perl / best[name]).toFixed(2) : ""));
    yield [workload.name, (best.Perl * 1000).toFixed(0), workload.goal, ...ratios];
  }
}

function* iterators(options) {
  const styles = Object.fromEntries(
    ["getline", "iterate", "openText"].map((task) => [task, node("perlio.js", { task })]),
  );
  yield ["Time over that of the getline loop", "for…of", "openText(…).lines()"];
  for (const workload of WORKLOADS.slice(0, 2)) {
    const best = race(styles, workload, options);
    yield [workload.name, (best.iterate / best.getline).toFixed(2), (best.openText / best.getline).toFixed(2)];
  }
}

const STARTS = {
  require: ["cjs", 'require("node:fs").writeSync(1, "hello\\n")', 'require("perlio").say("hello")'],
  import: [
    "mjs",
    'import fs from "node:fs"; fs.writeSync(1, "hello\\n")',
    'import { say } from "perlio"; say("hello")',
  ],
};

function* startup({ folder, rounds }) {
  fs.mkdirSync(path.join(folder, "node_modules"));
  fs.symlinkSync(path.join(__dirname, ".."), path.join(folder, "node_modules/perlio"), "junction");
  yield ["Start and print one line", "Node alone, ms", "with perlio, ms", "ratio"];
  for (const [kind, [extension, ...programs]] of Object.entries(STARTS)) {
    const best = programs.map(() => Infinity);
    for (let round = 0; round < 10 * rounds; round++) {
      programs.forEach((program, index) => {
        const file = path.join(folder, `start.${extension}`);
        fs.writeFileSync(file, program);
        const start = performance.now();
        execFileSync(process.execPath, [file]);
        best[index] = Math.min(best[index], performance.now() - start);
      });
    }
    yield [kind, best[0].toFixed(1), best[1].toFixed(1), (best[1] / best[0]).toFixed(2)];
  }
}

module.exports = { speed, iterators, startup };
