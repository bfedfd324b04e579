// The tables of throughput. A ratio is the other's time over this library's, so that more is faster.
const { fastestPeer, race } = require("./race");
const { ASYNCHRONOUS, SYNCHRONOUS } = require("./workloads");

const PEERS = ["Perl", "Python", "Node", "n-readlines"];

const milliseconds = (seconds) => (seconds * 1000).toFixed(seconds < 0.1 ? 1 : 0);
const ratio = (theirs, ours) => (theirs && ours ? (theirs / ours).toFixed(2) : "");
const chosen = (workloads, { only }) => workloads.filter(({ name }) => only.test(name));

function againstPeers(workload, times) {
  const peer = fastestPeer(times);
  const { perlio, Node, Perl } = times;
  const best = `**${ratio(times[peer], perlio)}** ${peer}`;
  return [workload.name, milliseconds(perlio), best, ratio(Node, perlio), ratio(Perl, perlio)];
}

function* large(options) {
  yield ["Large files", "ms", "Best peer", "Node's usual way", "Perl", "Best peer, after other handles"];
  for (const workload of chosen(SYNCHRONOUS, options)) {
    const times = race(["perlio", "afterOthers", ...PEERS], workload, options);
    yield [...againstPeers(workload, times), ratio(times[fastestPeer(times)], times.afterOthers)];
  }
}

function* small(options) {
  yield ["About 1 MB", "ms", "Best peer", "Node's usual way", "Perl"];
  for (const workload of chosen(SYNCHRONOUS, options)) {
    const { few, fewItems = workload.items } = workload;
    yield againstPeers(workload, race(["perlio", ...PEERS], { ...workload, count: few, items: fewItems }, options));
  }
}

function* promises(options) {
  yield ["perlio/promises", "ms", "Node", "Perl, which blocks", "Node, at 1 MB"];
  for (const workload of chosen(ASYNCHRONOUS, options)) {
    const { perlio, Node, Perl } = race(["perlio", "Node", "Perl"], workload, options);
    const few = race(["perlio", "Node"], { ...workload, count: workload.few }, options);
    const ratios = [`**${ratio(Node, perlio)}**`, ratio(Perl, perlio), ratio(few.Node, few.perlio)];
    yield [workload.name, milliseconds(perlio), ...ratios];
  }
}

module.exports = { large, small, promises };
