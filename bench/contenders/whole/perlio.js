const { readText, writeText } = require("perlio");
const promises = require("perlio/promises");

require("./tasks")({
  read: readText,
  write: writeText,
  readAsync: promises.readText,
  writeAsync: (file, text, sync) => promises.writeText(file, text, { sync }),
});
