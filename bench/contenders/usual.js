// The usual Node way: node:fs, readline, iconv-lite, sonic-boom and sprintf-js.
const { once } = require("node:events");
const fs = require("node:fs");
const readline = require("node:readline");
const iconv = require("iconv-lite");
const SonicBoom = require("sonic-boom");
const { sprintf } = require("sprintf-js");
const sumAtPlaces = require("./places");

function writeLines(file, count, lineOf) {
  const output = new SonicBoom({ dest: file, sync: true, append: false, minLength: 8192 });
  for (let n = 0; n < count; n++) output.write(lineOf(n));
  output.flushSync();
  return 0;
}

async function getline({ file, layers }) {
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
}

function readAt(job) {
  const fd = fs.openSync(job.file, "r");
  return sumAtPlaces(job, (block, place) => fs.readSync(fd, block, 0, block.length, place));
}

require("./harness")({
  getline,
  iterate: getline,
  lines: getline,
  print: ({ output, count, text }) => writeLines(output, count, (n) => `${text}${n}\n`),
  printf: ({ output, count }) => writeLines(output, count, (n) => sprintf("%-12s %6d %10.2f\n", "widget", n, n * 0.37)),
  small({ file, count }) {
    let sum = 0;
    for (let n = 0; n < count; n++) sum += fs.readFileSync(file, "utf8").split("\n").length - 1;
    return sum;
  },
  smallText({ file, count }) {
    let sum = 0;
    for (let n = 0; n < count; n++) sum += fs.readFileSync(file, "utf8").length;
    return sum;
  },
  slurp({ file }) {
    const whole = fs.readFileSync(file, "utf8");
    return whole.length + whole.charCodeAt(whole.length - 2);
  },
  slurpBytes({ file }) {
    const whole = fs.readFileSync(file);
    return whole.length + whole.at(-2);
  },
  blocks({ file }) {
    const [fd, block] = [fs.openSync(file, "r"), Buffer.alloc(512)];
    let sum = 0;
    while (fs.readSync(fd, block) > 0) sum += block[0];
    return sum;
  },
  seek: readAt,
  readAt,
  copy({ file, output }) {
    const [from, to, block] = [fs.openSync(file, "r"), fs.openSync(output, "w"), Buffer.allocUnsafe(1 << 20)];
    for (let count; (count = fs.readSync(from, block)) > 0;) fs.writeSync(to, block, 0, count);
    fs.closeSync(to);
    return 0;
  },
  async roundTrips({ file: port, count, text }) {
    const server = require("node:net").connect(port, "127.0.0.1");
    let [sum, n] = [0, 0];
    server.write(`${text}0\n`);
    for await (const line of require("node:readline").createInterface({ input: server })) {
      sum += line.length + 1;
      if (++n < count) server.write(`${text}${n}\n`);
      else server.end();
    }
    return sum;
  },
  async awaitLines({ file }) {
    const input = await fs.promises.open(file);
    let sum = 0;
    for await (const line of input.readLines()) sum += line.charCodeAt(0);
    return sum;
  },
  async awaitPrint({ output, count, text }) {
    const stream = fs.createWriteStream(output);
    for (let n = 0; n < count; n++) if (!stream.write(`${text}${n}\n`)) await once(stream, "drain");
    await once(stream.end(), "close");
    return 0;
  },
});
