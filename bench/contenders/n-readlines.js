const LineReader = require("n-readlines");

require("./harness")({
  getline({ file, layers }) {
    if (/UTF-16|cp1252/.test(layers)) return undefined;
    const input = new LineReader(file, { readChunk: 65536 });
    let sum = 0;
    for (let line; (line = input.next());) sum += line.toString().charCodeAt(0);
    return sum;
  },
});
