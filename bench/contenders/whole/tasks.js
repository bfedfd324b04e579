const compete = require("../harness");

/** Runs a task with one contender's functions. */
module.exports = function run({ read, write, readAsync, writeAsync }) {
  const awaitWrite =
    (sync) =>
    async ({ output, count, text }) => {
      for (let n = 0; n < count; n++) await writeAsync(output, `${text}${n}\n`, sync);
      return 0;
    };
  void compete({
    read({ file, count }) {
      let sum = 0;
      for (let n = 0; n < count; n++) sum += read(file).length;
      return sum;
    },
    async awaitRead({ file, count }) {
      let sum = 0;
      for (let n = 0; n < count; n++) sum += (await readAsync(file)).length;
      return sum;
    },
    write({ output, count, text }) {
      for (let n = 0; n < count; n++) write(output, `${text}${n}\n`);
      return 0;
    },
    awaitWrite: awaitWrite(true),
    awaitWriteUnsynced: awaitWrite(false),
  });
};
