const fs = require("node:fs");
const { setTimeout } = require("node:timers/promises");

const SETTLING_SECONDS = 10;
const MEASURED_SECONDS = 16;

/** Calls `startFollowing` on `count` logs, and prints the CPU seconds that the process then uses in a second. */
module.exports = async function measureIdle({ output, count }, startFollowing) {
  const directory = fs.mkdtempSync(output);
  const paths = Array.from({ length: count }, (_, n) => `${directory}/${n}.log`);
  for (const path of paths) fs.writeFileSync(path, "started\n");
  await Promise.all(paths.map(startFollowing));
  await setTimeout(SETTLING_SECONDS * 1000);
  const before = process.cpuUsage();
  await setTimeout(MEASURED_SECONDS * 1000);
  const { user, system } = process.cpuUsage(before);
  console.log((user + system) / 1e6 / MEASURED_SECONDS, count);
  process.exit();
};
