// The table of `split` and `re` over an access log. A ratio is Perl's time over this library's, so that more is faster.
const { race } = require("./race");

const WORKLOADS = [
  { name: '`split(" ", line)`', task: "splitAtSpace" },
  { name: '`split("/", line)`', task: "splitAtText" },
  { name: "`split(/\\s*:\\s*/, line)`", task: "splitAtPattern" },
  { name: "`re(…).exec(line)`", task: "match" },
];

function* patterns(options) {
  yield ["Each line of a log", "ms", "Perl"];
  for (const workload of WORKLOADS.filter(({ name }) => options.only.test(name))) {
    const job = { ...workload, group: "patterns", file: "log", layers: "", text: "ASCII", count: 1e6 };
    const { perlio, Perl } = race(["perlio", "Perl"], job, options);
    yield [workload.name, (perlio * 1000).toFixed(0), Perl ? (Perl / perlio).toFixed(2) : ""];
  }
}

module.exports = { patterns };
