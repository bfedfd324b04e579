// The tables of reading logs backward and following them. Their contenders are in contenders/logs.
const { race } = require("./race");

const TAIL_FILE = "@logdna/tail-file, `for await` over readline";

const WORKLOADS = [
  ["`linesBackward`, ASCII", "fs-reverse", "backward", "ascii"],
  ["`linesBackward`, UTF-8", "fs-reverse", "backward", "mixed"],
  ["`for await` over `linesBackward`, UTF-8", "fs-reverse", "awaitBackward", "mixed"],
  ["`follow` catching up, ASCII", TAIL_FILE, "awaitFollow", "ascii"],
  ["`follow` catching up, UTF-8", TAIL_FILE, "awaitFollow", "mixed"],
];

const IDLE = "1,000 idle followers";

const workloadOf = (name, task, more) => ({ name, task, group: "logs", layers: "", text: "ASCII", ...more });

function* logs(options) {
  yield ["Logs", "ms", "Ratio", "Peer"];
  for (const [name, peer, task, file] of WORKLOADS.filter(([name]) => options.only.test(name))) {
    const { perlio, Node } = race(["perlio", "Node"], workloadOf(name, task, { file, count: 2e6 }), options);
    yield [name, (perlio * 1000).toFixed(0), `**${(Node / perlio).toFixed(2)}**`, peer];
  }
}

function* followers(options) {
  yield ["Share of one core", "perlio", "@logdna/tail-file"];
  if (!options.only.test(IDLE)) return;
  const workload = workloadOf(IDLE, "awaitIdle", { count: 1000 });
  const { perlio, Node } = race(["perlio", "Node"], workload, { ...options, rounds: 1 });
  yield [IDLE, ...[perlio, Node].map((share) => `${(100 * share).toFixed(1)}%`)];
}

module.exports = { logs, followers };
