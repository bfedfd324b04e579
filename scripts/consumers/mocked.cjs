// The recipe for mock-fs in the docs. The argument is where mock-fs is.
const assert = require("node:assert/strict");
const path = require("node:path");
const { openText, sprintf } = require("perlio");
const mock = require(process.argv[2]);

const home = path.dirname(require.resolve("perlio/package.json"));
mock({ [home]: mock.load(home), "notes.txt": "one\ntwo\n" });
assert.deepEqual([...openText("notes.txt").lines()], ["one", "two"]);
assert.equal(sprintf("%.1f", 0.25), "0.2");
