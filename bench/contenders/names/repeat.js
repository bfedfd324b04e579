const compete = require("../harness");

/** Like `compete`, for tasks that do one step, which is repeated inside the tree. The checksum is the results' sum. */
module.exports = function repeat(steps) {
  const [task, tree] = process.argv.slice(2);
  const step = steps[task];
  if (!step) return;
  process.chdir(tree);
  void compete({
    [task]({ count }) {
      let sum = 0;
      for (let n = 0; n < count; n++) sum += step();
      return sum;
    },
  });
};
