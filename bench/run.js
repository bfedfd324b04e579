// Usage: npm run bench -- [speed] [iterators] [startup] [growth] [--rounds N] [--only PATTERN] [--quick]
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { parseArgs } = require("node:util");

const TABLES = { ...require("./speed"), ...require("./growth") };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: "string", default: "5" },
    only: { type: "string", default: "" },
    quick: { type: "boolean", default: false },
  },
});
const unknown = positionals.find((name) => !(name in TABLES));
if (unknown) throw new Error(`no table "${unknown}"; there are ${Object.keys(TABLES).join(", ")}`);

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "perlio-bench-"));
const options = { folder, rounds: Number(values.rounds), only: new RegExp(values.only), quick: values.quick };
const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

try {
  console.log(`Node ${process.version}, ${os.cpus().length} cores of ${os.cpus()[0].model}, best of ${options.rounds}`);
  for (const name of positionals.length > 0 ? positionals : Object.keys(TABLES)) {
    const rows = TABLES[name](options);
    const heading = rows.next().value;
    console.log();
    printRow(heading);
    printRow(heading.map((_, column) => (column === 0 ? "---" : "--:")));
    for (const row of rows) printRow(row);
  }
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
