const { IO, re, split } = require("perlio");

/** Sums the number of fields in each line, and the length of the last. */
function sumOver(file, fieldsOf) {
  const input = new IO.File(file, "<");
  let sum = 0;
  for (let line; (line = input.getline()) !== undefined;) {
    const fields = fieldsOf(line);
    sum += fields.length + fields[fields.length - 1].length;
  }
  return sum;
}

require("../harness")({
  splitAtSpace: ({ file }) => sumOver(file, (line) => split(" ", line)),
  splitAtText: ({ file }) => sumOver(file, (line) => split("/", line)),
  splitAtPattern: ({ file }) => sumOver(file, (line) => split(/\s*:\s*/, line)),
  match: ({ file }) =>
    sumOver(file, (line) =>
      re(/^(\S+) .*" (\d+) (\d+)$/)
        .exec(line)
        .slice(1),
    ),
});
