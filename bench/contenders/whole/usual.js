const fs = require("node:fs");
const writeFileAtomic = require("write-file-atomic");

require("./tasks")({
  read: (file) => fs.readFileSync(file, "utf8"),
  write: writeFileAtomic.sync,
  readAsync: (file) => fs.promises.readFile(file, "utf8"),
  writeAsync: (file, text, fsync) => writeFileAtomic(file, text, { fsync }),
});
