// The input files, made anew for each run.
const fs = require("node:fs");
const path = require("node:path");

const ASCII = "The quick brown fox jumps over the lazy dog, again ";
const MIXED = "Grüße aus Köln, 日本語のテキスト, Привет ";
const WESTERN = "Grüße aus Köln: \x93café crème\x94 kostet \x80 3,50 im Laden ";

/** 32 bytes for the template "N n C x A8 a16". */
function record(n) {
  const numbers = String.fromCharCode(0, n >> 16, (n >> 8) & 255, n & 255, n % 200, n % 251, n % 7, 0);
  return `${numbers}${`u${n % 5000}`.padEnd(8)}${`${n}`.padStart(16, "k")}`;
}

/** A line of a web server's access log. One in seven has no protocol, so the number of fields varies. */
function logLine(n) {
  const request = `GET /items/${n}${n % 7 === 0 ? "" : " HTTP/1.1"}`;
  return `10.0.${(n >> 8) & 255}.${n & 255} - user${n % 500} [01/Mar/2026:12:${10 + (n % 50)}:07 +0000] "${request}" 200 ${n % 9000}\n`;
}

/** Each kind's encoding, and its item number `n`. A line has about 60 bytes. */
const KINDS = {
  ascii: ["latin1", (n) => `${n} ${ASCII}\n`],
  crlf: ["latin1", (n) => `${n} ${ASCII}\r\n`],
  mixed: ["utf8", (n) => `${n} ${MIXED}\n`],
  utf16: ["utf16le", (n) => `${n} ${MIXED}\r\n`],
  cp1252: ["latin1", (n) => `${n} ${WESTERN}\n`],
  unbroken: ["latin1", (n) => `${n} ${ASCII} `],
  log: ["latin1", logLine],
  records: ["latin1", record],
};

/** `count` empty files in the 100 directories of `top`, two equal files of 1 KB, and a link to one of those. */
function makeTree(tree, count) {
  for (let n = 0; n < count; n++) {
    if (n < 100) fs.mkdirSync(path.join(tree, "top", `d${n}`), { recursive: true });
    fs.writeFileSync(path.join(tree, "top", `d${n % 100}`, `f${n}.txt`), "");
  }
  for (const name of ["one", "same"]) fs.writeFileSync(path.join(tree, name), ASCII.repeat(20));
  fs.symlinkSync("one", path.join(tree, "link"));
  return tree;
}

/** The path of a file of `count` numbered items, or of a tree. */
function dataFile(folder, kind, count) {
  const file = path.join(folder, `${kind}-${count}`);
  if (fs.existsSync(file)) return file;
  if (kind === "tree") return makeTree(file, count);
  const [encoding, itemOf] = KINDS[kind];
  const fd = fs.openSync(file, "w");
  for (let start = 0; start < count; start += 10_000) {
    const items = Array.from({ length: Math.min(10_000, count - start) }, (_, n) => itemOf(start + n));
    fs.writeSync(fd, items.join(""), null, encoding);
  }
  // Writing it back later would disturb whatever is being timed then.
  fs.fsyncSync(fd);
  fs.closeSync(fd);
  return file;
}

module.exports = { ASCII, MIXED, dataFile };
