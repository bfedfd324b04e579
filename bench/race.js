// Runs the contenders, each in a fresh process, and makes sure that they agree.
const { execFileSync, spawnSync } = require("node:child_process");
const { createHash } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const data = require("./data");

/** Certificates that Node is told to load would be most of its start. */
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
/** A peer that takes this many times as long as the best is not run again. */
const HOPELESS = 2;

const node = (script, more) => ({ program: process.execPath, script, ...more });

const CONTENDERS = {
  perlio: node("perlio.js"),
  afterOthers: node("perlio.js", { env: { BENCH_AFTER_OTHERS: "1" } }),
  Perl: { program: "perl", script: "perl.pl", isPeer: true },
  Python: { program: "python3", script: "python.py", isPeer: true },
  Node: node("usual.js", { isPeer: true }),
  "n-readlines": node("n-readlines.js", { isPeer: true }),
};

const INSTALLED = Object.keys(CONTENDERS).filter(
  (name) => spawnSync(CONTENDERS[name].program, ["--version"]).status === 0,
);

/** Returns undefined if the contender does not do this task. A workload's `group` is a folder of other scripts. */
function runOnce({ program, script, env }, workload, folder) {
  const { task, layers, count, items = count, text, writes } = workload;
  const input = workload.file ? data.dataFile(folder, workload.file, items) : (workload.port ?? "");
  const output = path.join(folder, "output");
  const scriptPath = path.join(__dirname, "contenders", workload.group ?? "", script);
  const args = [scriptPath, task, input, output, layers, String(count), data[text]];
  const report = execFileSync(program, args, { encoding: "utf8", env: { ...ENVIRONMENT, ...env } });
  if (report === "") return undefined;
  const [seconds, checksum] = report.trim().split(" ");
  if (!writes) return { seconds: Number(seconds), checksum };
  const digest = createHash("sha1").update(fs.readFileSync(output)).digest("hex");
  fs.rmSync(output);
  return { seconds: Number(seconds), checksum: digest };
}

function fastestPeer(times) {
  return Object.keys(times)
    .filter((name) => CONTENDERS[name].isPeer)
    .sort((a, b) => times[a] - times[b])[0];
}

/** The best time in seconds of each contender that does the task, over interleaved rounds. */
function race(names, workload, options) {
  if (!workload.server) return runRounds(names, workload, options);
  const server = require("perlio/IPC/Open3").open2([process.execPath, path.join(__dirname, workload.server)]);
  try {
    return runRounds(names, { ...workload, port: server.stdout.getline().trim() }, options);
  } finally {
    server.stdin.close();
  }
}

function runRounds(names, workload, { folder, rounds }) {
  const times = {};
  let running = names.filter((name) => INSTALLED.includes(name));
  let expected;
  for (let round = 0; round < rounds; round++) {
    for (const name of running) {
      const result = runOnce(CONTENDERS[name], workload, folder);
      if (!result) continue;
      expected ??= result.checksum;
      if (result.checksum !== expected)
        throw new Error(`${workload.name}: ${name} gave ${result.checksum}, not ${expected}`);
      times[name] = Math.min(times[name] ?? Infinity, result.seconds);
    }
    // Perl has a column of its own, so it always gets a second try.
    const isHopeless = (name) =>
      CONTENDERS[name].isPeer && (name !== "Perl" || round > 0) && times[name] > HOPELESS * times[fastestPeer(times)];
    running = running.filter((name) => name in times && !isHopeless(name));
  }
  return times;
}

module.exports = { ENVIRONMENT, fastestPeer, race };
