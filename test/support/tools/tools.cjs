// As much of a few POSIX programs as the tests use, for Windows: node tools.cjs NAME ARGUMENTS...
const fs = require("node:fs");

function put(bytes) {
  for (let at = 0; at < bytes.length;) at += fs.writeSync(1, bytes, at);
}

function cat(...names) {
  const room = Buffer.alloc(65536);
  for (const name of names.length > 0 ? names : ["-"]) {
    const fd = name === "-" ? 0 : fs.openSync(name, "r");
    for (let count; (count = fs.readSync(fd, room)) > 0;) put(room.subarray(0, count));
  }
}

const lines = (list) => put(Buffer.from(list.map((line) => `${line}\n`).join(""), "latin1"));

const tools = {
  cat,
  gunzip: () => put(require("node:zlib").gunzipSync(fs.readFileSync(0))),
  printf: (format, ...words) =>
    put(
      Buffer.from(
        (words.length > 0 ? words : [""])
          .map((word) => format.replaceAll("\\n", "\n").replace("%s", () => word))
          .join(""),
      ),
    ),
  seq: (last) => lines(Array.from({ length: Number(last) }, (_, index) => index + 1)),
  sleep: (seconds) => setTimeout(() => {}, 1000 * seconds),
  sort: () => lines(fs.readFileSync(0, "latin1").split("\n").slice(0, -1).sort()),
  true() {},
  yes() {
    for (;;) lines(Array(1000).fill("y"));
  },
};

try {
  tools[process.argv[2]](...process.argv.slice(3));
} catch (error) {
  if (error.code !== "EPIPE") throw error;
  process.exitCode = 1;
}
