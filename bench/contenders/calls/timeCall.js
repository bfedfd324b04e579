/** An asynchronous call is slower, so it takes longer to repeat it until the engine has compiled it. */
const TOTAL_MS = { synchronous: 300, asynchronous: 3000 };
const SHORTEST_BATCH_MS = 5;

/**
 * Repeats the call that the command line names, in batches that double until they are long enough to time. Prints the
 * seconds for one call in the fastest such batch, and the first call's result as the checksum.
 */
module.exports = async function timeCall(calls) {
  const call = calls[process.argv[2]];
  const first = call(0);
  const checksum = Number(await first);
  const limit = first instanceof Promise ? TOTAL_MS.asynchronous : TOTAL_MS.synchronous;
  let best = Infinity;
  for (let count = 1, total = 0; total < limit;) {
    const start = performance.now();
    if (first instanceof Promise) await repeatAsynchronously(call, count);
    else repeat(call, count);
    const milliseconds = performance.now() - start;
    total += milliseconds;
    if (milliseconds < SHORTEST_BATCH_MS) count *= 2;
    else best = Math.min(best, milliseconds / count);
  }
  console.log(best / 1000, checksum);
};

function repeat(call, count) {
  let sum = 0;
  for (let n = 0; n < count; n++) sum += call(n);
  return sum;
}

async function repeatAsynchronously(call, count) {
  for (let n = 0; n < count; n++) await call(n);
}
