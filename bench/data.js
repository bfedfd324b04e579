// The input files, made anew for each run.
const fs = require("node:fs");
const path = require("node:path");

const ASCII = "The quick brown fox jumps over the lazy dog, again ";
const MIXED = "Grüße aus Köln, 日本語のテキスト, Привет ";
const WESTERN = "Grüße aus Köln: \x93café crème\x94 kostet \x80 3,50 im Laden ";

const FILES = {
  ascii: { text: ASCII, ending: "\n", encoding: "latin1" },
  crlf: { text: ASCII, ending: "\r\n", encoding: "latin1" },
  mixed: { text: MIXED, ending: "\n", encoding: "utf8" },
  utf16: { text: MIXED, ending: "\r\n", encoding: "utf16le" },
  cp1252: { text: WESTERN, ending: "\n", encoding: "latin1" },
};

/** The path of a file of `lines` numbered lines of about 60 bytes. */
function linesFile(folder, kind, lines) {
  const file = path.join(folder, `${kind}-${lines}`);
  if (fs.existsSync(file)) return file;
  const { text, ending, encoding } = FILES[kind];
  const fd = fs.openSync(file, "w");
  for (let start = 0; start < lines; start += 10_000) {
    const count = Math.min(10_000, lines - start);
    fs.writeSync(fd, Array.from({ length: count }, (_, n) => `${start + n} ${text}${ending}`).join(""), null, encoding);
  }
  fs.closeSync(fd);
  return file;
}

module.exports = { ASCII, MIXED, linesFile };
