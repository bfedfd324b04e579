// The longest that an asynchronous handle keeps the event loop from turning while it reads 200 MB of lines.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const zlib = require("node:zlib");
const { openText } = require("perlio/promises");
const { dataFile } = require("./data");
const { ENVIRONMENT } = require("./race");

/** A run takes seconds, and has thousands of turns in it. */
const MOST_ROUNDS = 2;

const CASES = {
  "UTF-16": { kind: "utf16", count: 2.3e6 },
  gzip: { kind: "mixed", count: 3e6, mode: "r:gzip" },
  "a list of encodings, the last of which fits": {
    kind: "cp1252",
    count: 3.4e6,
    options: { encoding: ["utf-8", "cp1252"] },
  },
};

async function measure(name, file) {
  const { mode, options } = CASES[name];
  const start = performance.now();
  let [last, longest, lines] = [start, 0, 0];
  const look = () => {
    const now = performance.now();
    [last, longest] = [now, Math.max(longest, now - last)];
  };
  const timer = setInterval(look, 1);
  const input = await openText(file, mode, options);
  for await (const line of input.lines()) if (line) lines++;
  await input.close();
  clearInterval(timer);
  look();
  console.log(JSON.stringify({ longest, lines, milliseconds: last - start }));
}

function gzipped(file) {
  fs.writeFileSync(`${file}.gz`, zlib.gzipSync(fs.readFileSync(file), { level: 1 }));
  return `${file}.gz`;
}

function* stalls({ folder, rounds, only }) {
  yield ["`for await` over 200 MB", "ms", "Longest stall, ms"];
  for (const [name, { kind, count, mode }] of Object.entries(CASES).filter(([name]) => only.test(name))) {
    const plain = dataFile(folder, kind, count);
    const file = mode ? gzipped(plain) : plain;
    const runs = Array.from({ length: Math.min(rounds, MOST_ROUNDS) }, () =>
      JSON.parse(execFileSync(process.execPath, [__filename, name, file], { env: ENVIRONMENT })),
    );
    if (runs.some(({ lines }) => lines !== count)) throw new Error(`${name}: the count of lines is not ${count}`);
    fs.rmSync(plain);
    const least = (field) => Math.min(...runs.map((run) => run[field]));
    yield [name, least("milliseconds").toFixed(0), least("longest").toFixed(1)];
  }
}

if (require.main === module) measure(...process.argv.slice(2));

module.exports = { stalls };
