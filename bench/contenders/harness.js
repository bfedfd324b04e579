// Runs the task that the command line names, and prints its seconds and its checksum.
module.exports = async function compete(tasks) {
  const [task, file, output, layers, count, text] = process.argv.slice(2);
  const start = performance.now();
  const checksum = await tasks[task]?.({ file, output, layers, count: Number(count), text });
  if (checksum !== undefined) console.log((performance.now() - start) / 1000, checksum);
};
