// The usual Node way: readline, sonic-boom, sprintf-js and readFileSync.
const { once } = require("node:events");
const fs = require("node:fs");
const readline = require("node:readline");
const iconv = require("iconv-lite");
const SonicBoom = require("sonic-boom");
const { sprintf } = require("sprintf-js");

function writeLines(file, count, lineOf) {
  const output = new SonicBoom({ dest: file, sync: true, append: false, minLength: 8192 });
  for (let n = 0; n < count; n++) output.write(lineOf(n));
  output.flushSync();
  return 0;
}

require("./harness")({
  async getline({ file, layers }) {
    const input = layers.includes("cp1252")
      ? fs.createReadStream(file).pipe(iconv.decodeStream("cp1252"))
      : fs.createReadStream(file, layers.includes("UTF-16") ? "utf16le" : "utf8");
    let sum = 0;
    const lines = readline.createInterface({ input, crlfDelay: Infinity });
    await once(
      lines.on("line", (line) => (sum += line.charCodeAt(0))),
      "close",
    );
    return sum;
  },
  print: ({ file, count, text }) => writeLines(file, count, (n) => `${text}${n}\n`),
  printf: ({ file, count }) => writeLines(file, count, (n) => sprintf("%-12s %6d %10.2f\n", "widget", n, n * 0.37)),
  small({ file, count }) {
    let sum = 0;
    for (let n = 0; n < count; n++) sum += fs.readFileSync(file, "utf8").split("\n").length - 1;
    return sum;
  },
});
