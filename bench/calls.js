// The table of single calls that a program might make in a loop. The peer is Perl, or Node for an asynchronous call.
const { race } = require("./race");

const CALLS = {
  getc: "`getc`",
  ungetc: "`getc` and `ungetc`",
  eof: "`eof`",
  tell: "`tell`",
  tellOutput: "`print` and `tell`",
  getpos: "`getpos` and `setpos`",
  paragraph: "`getline` of a paragraph",
  readRef: "`read` into a `Ref`",
  say: "`say`",
  sayFloat: "`say` of a fraction",
  printList: "`print` of an array",
  printflush: "`printflush`",
  write: "`write` of part of a string",
  sysread: "`sysseek` and `sysread`",
  syswrite: "`syswrite`",
  flock: "`flock` and unlock",
  stat: "`stat` of a handle",
  fileno: "`fileno`",
  binmode: "`binmode`",
  openLayers: "open with `:encoding(UTF-8)`, `getline`, close",
  openAppend: "open to append, `print`, close",
  openMissing: "open of a missing file",
  dup: "dup and close",
  memoryRead: "open a `Ref`, `getline`, close",
  memoryWrite: "open a `Ref`, `print`, close",
  memoryLine: "`getline` from a `Ref`",
  chomp: "`chomp`",
  local: "`local`",
  select: "`select`",
  errno: "`errno` as a number and as text",
  sprintf: "`sprintf`",
  pack: "`pack`",
  unpack: "`unpack`",
  swrite: "`swrite`",
  encode: "`Encode.encode`, UTF-8",
  decode: "`Encode.decode`, UTF-8",
  encodeLegacy: "`Encode.encode`, cp1252",
  decodeLegacy: "`Encode.decode`, cp1252",
  utf8Encode: "`utf8.encode`",
  utf8Decode: "`utf8.decode`",
  canRead: "`can_read` of `IO.Select`",
  qx: "`qx`",
  system: "`system`",
  strftime: "`strftime`",
  localtime: "`localtime`",
  mktime: "`mktime`",
  re: "`re` of a string",
  quotemeta: "`quotemeta`",
  awaitGetline: "`await getline`",
  awaitRead: "`await read` of 100 bytes",
  awaitSeek: "`await seek` and `read`",
  awaitStat: "`await stat`",
  awaitOpen: "`await open` and `close`",
};

function* calls(options) {
  yield ["One call", "µs", "Peer"];
  for (const [task, name] of Object.entries(CALLS).filter(([, name]) => options.only.test(name))) {
    const peer = task.startsWith("await") ? "Node" : "Perl";
    const workload = { name, task, group: "calls", file: "ascii", count: 17_000, layers: "", text: "MIXED" };
    // A contender reports the best of many batches, so one round is enough.
    const times = race(["perlio", peer], workload, { ...options, rounds: 1 });
    const ratio = times[peer] ? `**${(times[peer] / times.perlio).toFixed(2)}** ${peer}` : "";
    yield [name, (times.perlio * 1e6).toFixed(2), ratio];
  }
}

module.exports = { calls };
