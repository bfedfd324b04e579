// A plain loop with no handle, no checks and no offsets.
const fs = require("node:fs");
const { StringDecoder } = require("node:string_decoder");

const encodingOf = (layers) => (layers.includes("UTF-16") ? "utf16le" : layers.includes("UTF-8") ? "utf8" : "latin1");

function writeLines(file, layers, count, lineOf) {
  const fd = fs.openSync(file, "w");
  let pending = "";
  for (let n = 0; n < count; n++) {
    pending += lineOf(n);
    if (pending.length < 16384 && n < count - 1) continue;
    fs.writeSync(fd, pending, null, encodingOf(layers));
    pending = "";
  }
  return 0;
}

require("./harness")({
  getline({ file, layers }) {
    if (layers.includes("cp1252")) return undefined;
    const [fd, buffer, decoder] = [fs.openSync(file, "r"), Buffer.alloc(65536), new StringDecoder(encodingOf(layers))];
    let sum = 0;
    for (let rest = "", count; (count = fs.readSync(fd, buffer)) > 0;) {
      let text = rest + decoder.write(buffer.subarray(0, count));
      if (layers.includes("crlf")) text = text.replaceAll("\r\n", "\n");
      let start = 0;
      for (let end; (end = text.indexOf("\n", start)) >= 0; start = end + 1)
        sum += text.slice(start, end + 1).charCodeAt(0);
      rest = text.slice(start);
    }
    return sum;
  },
  print: ({ output, layers, count, text }) => writeLines(output, layers, count, (n) => `${text}${n}\n`),
  printf: ({ output, count }) =>
    writeLines(
      output,
      "",
      count,
      (n) => `${"widget".padEnd(12)} ${`${n}`.padStart(6)} ${(n * 0.37).toFixed(2).padStart(10)}\n`,
    ),
});
