const { openText } = require("perlio");
const promises = process.argv[2].startsWith("await") && require("perlio/promises");
const measureIdle = require("./idle");

require("../harness")({
  backward({ file }) {
    let sum = 0;
    for (const line of openText(file).linesBackward()) sum += line.charCodeAt(0);
    return sum;
  },
  async awaitBackward({ file }) {
    let sum = 0;
    for await (const line of (await promises.openText(file)).linesBackward()) sum += line.charCodeAt(0);
    return sum;
  },
  async awaitFollow({ file, count }) {
    let [sum, left] = [0, count];
    for await (const { line } of promises.follow(file)) {
      sum += line.charCodeAt(0);
      if (--left === 0) return sum;
    }
  },
  awaitIdle: (job) =>
    measureIdle(job, async (path) => {
      const lines = promises.follow(path, { rotated: true });
      await lines.next();
      void lines.next();
    }),
});
