// What is measured. Every contender does `task` on the same file, and must give the same checksum or output.
//
// `count` is how many lines, records or repetitions there are, and `few` how many make about 1 MB. The file has as many
// items, unless `items` or `fewItems` says otherwise. A workload that `writes` is judged by its output.
// One with a `server` is given the port of that program in place of a file.
const UTF8 = ":encoding(UTF-8)";
const UTF16 = ":raw:encoding(UTF-16LE):crlf";
const RANDOM = { file: "ascii", items: 2e6, count: 200_000, few: 10_000, fewItems: 17_000 };

const SYNCHRONOUS = [
  { name: "`getline`, ASCII", task: "getline", file: "ascii" },
  { name: "`getline`, UTF-8", task: "getline", file: "mixed", layers: UTF8 },
  { name: "`getline`, `:crlf`", task: "getline", file: "crlf", layers: ":crlf" },
  { name: "`getline`, UTF-16LE and `:crlf`", task: "getline", file: "utf16", layers: UTF16, few: 12_000 },
  { name: "`getline`, cp1252", task: "getline", file: "cp1252", layers: ":encoding(cp1252)" },
  { name: "`for…of`, ASCII", task: "iterate", file: "ascii" },
  { name: "`openText`, `lines`, UTF-8", task: "lines", file: "mixed", layers: UTF8 },
  { name: "`openText`, `lines`, UTF-16LE", task: "lines", file: "utf16", layers: UTF16, count: 1e6, few: 12_000 },
  { name: "`getline` and `tell`, UTF-8", task: "tell", file: "mixed", layers: UTF8, count: 300_000 },
  { name: "`getc`", task: "getc", file: "ascii", count: 100_000 },
  { name: "`openText`, `slurp`, UTF-8", task: "slurp", file: "mixed", layers: UTF8, count: 1.2e6 },
  { name: "`slurpBytes`", task: "slurpBytes", file: "ascii" },
  { name: "`read(512)`", task: "blocks", file: "ascii" },
  { name: "`read(32)` and `unpack`", task: "unpack", file: "records", count: 1e6, few: 32_000 },
  { name: "`seek` and `read` of 100 bytes", task: "seek", ...RANDOM },
  { name: "`readAt` of 100 bytes", task: "readAt", ...RANDOM },
  { name: "copy by `read` and `write` of 1 MB", task: "copy", file: "ascii", writes: true },
  { name: "`print`, ASCII", task: "print", writes: true },
  { name: "`print`, UTF-8", task: "print", text: "MIXED", layers: UTF8, writes: true, count: 1e6 },
  { name: "`openText`, `print`, UTF-8", task: "printText", text: "MIXED", layers: UTF8, writes: true, count: 1e6 },
  { name: "`write` of 32 bytes", task: "writeBytes", writes: true, few: 32_000 },
  { name: "`printf`", task: "printf", writes: true, count: 1e6, few: 32_000 },
  { name: "open, `getlines`, close of 20 lines", task: "small", file: "ascii", items: 20, count: 50_000, few: 1000 },
  {
    name: "`openText`, `slurp`, close of 1 KB",
    task: "smallText",
    file: "ascii",
    layers: UTF8,
    items: 19,
    count: 20_000,
    few: 1000,
  },
  { name: "round trips of a line over TCP", task: "roundTrips", server: "echo.js", count: 30_000, few: 10_000 },
];

const ASYNCHRONOUS = [
  { name: "`for await` over `lines`", task: "awaitLines", file: "mixed", layers: UTF8, count: 1e6 },
  { name: "`await print`", task: "awaitPrint", text: "MIXED", layers: UTF8, writes: true, count: 1e6 },
];

const withDefaults = (workload) => ({ layers: "", text: "ASCII", count: 2e6, few: 17_000, ...workload });

module.exports = { SYNCHRONOUS: SYNCHRONOUS.map(withDefaults), ASYNCHRONOUS: ASYNCHRONOUS.map(withDefaults) };
