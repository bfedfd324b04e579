// The table of calls on small whole files. Its contenders are in contenders/whole.
const { race } = require("./race");

const WORKLOADS = [
  ["`readText` of 1 KB", "`readFileSync`", "read", 50_000],
  ["`await readText` of 1 KB", "`fs.promises.readFile`", "awaitRead", 10_000],
  ["`writeText` of a line", "write-file-atomic", "write", 500],
  ["`await writeText` of a line", "write-file-atomic", "awaitWrite", 500],
  ["`await writeText` of a line, `sync: false`", "write-file-atomic, `fsync: false`", "awaitWriteUnsynced", 2000],
];

function* whole(options) {
  yield ["Whole files", "µs a call", "Ratio", "Peer"];
  for (const [name, peer, task, count] of WORKLOADS.filter(([name]) => options.only.test(name))) {
    const writes = /write/i.test(task);
    const workload = { name, task, count, writes, group: "whole", file: "ascii", items: 19, layers: "", text: "ASCII" };
    const { perlio, Node } = race(["perlio", "Node"], workload, options);
    yield [name, ((perlio * 1e6) / count).toFixed(1), `**${(Node / perlio).toFixed(2)}**`, peer];
  }
}

module.exports = { whole };
