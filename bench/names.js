// The table of calls on file names. Its contenders are in contenders/names, and work in the folder that holds the tree.
const { fastestPeer, race } = require("./race");

const WORKLOADS = [
  ['`glob("top/*/*.txt")`, 30,000 names', "glob", 1],
  ["`find` with `-f`, 30,000 names", "find", 1],
  ["`IO.Dir`, 30,000 names", "readdir", 1],
  ['`fileTest("-s")`', "size", 200_000],
  ['`fileTest("-e")` of a missing file', "missing", 100_000],
  ["`stat`", "stat", 100_000],
  ["`lstat`", "lstat", 100_000],
  ["`mkdir` and `rmdir`", "mkdir", 5000],
  ["`mkdir` of a directory that exists", "mkdirAgain", 50_000],
  ["`link` and `unlink`", "unlink", 20_000],
  ["`rename`", "rename", 20_000],
  ["`readlink`", "readlink", 100_000],
  ["`chmod` and `utime`", "chmod", 30_000],
  ["`catfile`", "catfile", 300_000],
  ["`rel2abs` and `abs2rel`", "relative", 30_000],
  ["`basename` and `dirname`", "basename", 200_000],
  ["`getcwd`", "getcwd", 200_000],
  ["`abs_path`", "absPath", 50_000],
  ["`tempfile`", "tempfile", 5000],
  ["`copy` of 1 KB", "copy", 5000],
  ["`compare` of 1 KB", "compare", 20_000],
  ["`make_path` and `remove_tree`", "makePath", 1000],
];

function* names(options) {
  yield ["File names", "ms", "Best peer", "Node's usual way", "Perl"];
  for (const [name, task, count] of WORKLOADS.filter(([name]) => options.only.test(name))) {
    const workload = { name, task, count, group: "names", file: "tree", items: 30_000, layers: "", text: "ASCII" };
    const times = race(["perlio", "Perl", "Node"], workload, options);
    const ratio = (peer) => (times[peer] ? (times[peer] / times.perlio).toFixed(2) : "");
    const best = fastestPeer(times);
    yield [name, (times.perlio * 1000).toFixed(0), `**${ratio(best)}** ${best}`, ratio("Node"), ratio("Perl")];
  }
}

module.exports = { names };
