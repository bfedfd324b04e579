// Usage: npm run bench -- [large] [small] [promises] [names] [whole] [patterns] [calls] [logs] [followers] [stalls] [startup] [growth] [--only PATTERN] [--rounds N]
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { parseArgs } = require("node:util");

const TABLES = {
  ...require("./speed"),
  ...require("./names"),
  ...require("./whole"),
  ...require("./patterns"),
  ...require("./calls"),
  ...require("./logs"),
  ...require("./stalls"),
  ...require("./startup"),
  ...require("./growth"),
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: "string", default: "4" },
    only: { type: "string", default: "" },
  },
});
const unknown = positionals.find((name) => !(name in TABLES));
if (unknown) throw new Error(`no table "${unknown}"; there are ${Object.keys(TABLES).join(", ")}`);

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "perlio-bench-"));
const options = { folder, rounds: Number(values.rounds), only: new RegExp(values.only) };
const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

/** Prints Markdown, each row as soon as it has been measured, and nothing for a table with no rows. */
function printTable(rows) {
  let heading = rows.next().value;
  for (const row of rows) {
    if (heading) {
      console.log();
      printRow(heading);
      printRow(heading.map((_, column) => (column === 0 ? "---" : "--:")));
      heading = undefined;
    }
    printRow(row);
  }
}

try {
  console.log(`Node ${process.version}, ${os.cpus().length} cores of ${os.cpus()[0].model}, best of ${options.rounds}`);
  for (const name of positionals.length > 0 ? positionals : Object.keys(TABLES)) {
    printTable(TABLES[name](options));
  }
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
