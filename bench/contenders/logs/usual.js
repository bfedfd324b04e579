// The usual packages: fs-reverse, and @logdna/tail-file with readline.
const { once } = require("node:events");
const readline = require("node:readline");
const TailFile = require("@logdna/tail-file");
const reverse = require("fs-reverse");
const measureIdle = require("./idle");

// fs-reverse calls `new Buffer`.
process.noDeprecation = true;

async function backward({ file }) {
  let sum = 0;
  // It gives an empty line for the file's last line end.
  const lines = reverse(file).on("data", (line) => (sum += line === "" ? 0 : line.charCodeAt(0)));
  await once(lines, "end");
  return sum;
}

require("../harness")({
  backward,
  awaitBackward: backward,
  async awaitFollow({ file, count }) {
    const tail = new TailFile(file, { startPos: 0 });
    void tail.start();
    let [sum, left] = [0, count];
    for await (const line of readline.createInterface({ input: tail })) {
      sum += line.charCodeAt(0);
      if (--left > 0) continue;
      // It polls for ever, and `quit` waits for one more poll.
      setImmediate(() => process.exit());
      return sum;
    }
  },
  awaitIdle: (job) => measureIdle(job, (path) => new TailFile(path, { startPos: 0 }).resume().start()),
});
