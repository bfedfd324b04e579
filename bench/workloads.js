// What is measured. Every contender does `task` on the same file, and must report the same checksum.
const LINES = 2_000_000;
const UTF8 = ":encoding(UTF-8)";

module.exports = [
  { name: "getline, default layers", task: "getline", file: "ascii", goal: 1.3 },
  { name: "getline, UTF-8, mixed", task: "getline", file: "mixed", layers: UTF8, goal: 1.2 },
  { name: "getline, :crlf", task: "getline", file: "crlf", layers: ":crlf", goal: 1 },
  {
    name: "getline, UTF-16LE and :crlf, mixed",
    task: "getline",
    file: "utf16",
    layers: ":raw:encoding(UTF-16LE):crlf",
    goal: 2,
  },
  { name: "getline, cp1252", task: "getline", file: "cp1252", layers: ":encoding(cp1252)", goal: 2.5 },
  { name: "getline and tell, UTF-8, mixed", task: "tell", file: "mixed", layers: UTF8, count: LINES / 4, goal: 6 },
  { name: "getc", task: "getc", file: "ascii", count: LINES / 10, goal: 4 },
  { name: "print", task: "print", text: "ASCII", goal: 1.2 },
  { name: "print, UTF-8, mixed", task: "print", text: "MIXED", layers: UTF8, goal: 2 },
  { name: "printf", task: "printf", goal: 1.3 },
  { name: "open, getlines, close", task: "small", file: "ascii", lines: 20, count: 100_000, goal: 1 },
].map((workload) => ({ layers: "", count: LINES, ...workload }));
