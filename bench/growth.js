// Each case runs in a fresh process at one size and at ten times that. Linear time is a ratio near 10 or below.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { IO, onWarn, openText } = require("perlio");
const { dataFile } = require("./data");

function filled(folder, byte, size) {
  const file = path.join(folder, "filled");
  fs.writeFileSync(file, Buffer.alloc(size, byte));
  return file;
}

function drain(file, afterEach = () => {}) {
  for (let line, n = 0; (line = file.getline()) !== undefined; n++) afterEach(line, n);
}

function times(count, action) {
  for (let n = 0; n < count; n++) action();
}

/** `size` is the larger size. `input` makes the file in the parent, and `run` is timed in the child. */
const CASES = {
  "`getline` over 1 GB": {
    size: 17e6,
    input: (folder, size) => dataFile(folder, "ascii", size),
    run: (file) => drain(new IO.File(file)),
  },
  "one 300 MB line": {
    size: 5e6,
    input: (folder, size) => dataFile(folder, "unbroken", size),
    run: (file) => new IO.File(file).getline().indexOf("\n"),
  },
  "`slurp` of 300 MB of ASCII": {
    size: 5e6,
    input: (folder, size) => dataFile(folder, "ascii", size),
    run: (file) => openText(file).slurp().indexOf("\0"),
  },
  "`slurp` of 300 MB of UTF-8, 370 MB as a string": {
    size: 4.4e6,
    input: (folder, size) => dataFile(folder, "mixed", size),
    run: (file) => openText(file).slurp().indexOf("\0"),
  },
  "`slurpBytes` of 300 MB": {
    size: 300e6,
    input: (folder, size) => filled(folder, "x", size),
    run: (file) => new IO.File(file).slurpBytes().indexOf(0),
  },
  "a million `ungetc`, then `getc`": {
    size: 1e6,
    run(_, size) {
      const file = IO.File.fromBytes("");
      times(size, () => file.ungetc(65));
      times(size, () => file.getc());
    },
  },
  "a million prints into a `Ref`": {
    size: 1e6,
    run(_, size) {
      const file = new IO.File({ value: "" }, ">");
      times(size, () => file.print("a line\n"));
    },
  },
  "a million prints over a `Ref`": {
    size: 1e6,
    run(_, size) {
      const file = new IO.File({ value: "-".repeat(8 * size) }, "+<");
      times(size, () => file.print("a line\n"));
    },
  },
  "a million `getline` from a `Ref`": {
    size: 1e6,
    run: (_, size) => drain(new IO.File({ value: "a line\n".repeat(size) })),
  },
  "`tell` after each of a million lines, UTF-16 and `:crlf`": {
    size: 1e6,
    input: (folder, size) => dataFile(folder, "utf16", size),
    run(file) {
      const input = new IO.File(file, "<:encoding(UTF-16LE):crlf");
      drain(input, () => input.tell());
    },
  },
  "10 MB of bad bytes": {
    size: 10e6,
    input: (folder, size) => filled(folder, 0xff, size),
    run(file) {
      onWarn(() => {});
      for (const input = new IO.File(file, "<:encoding(UTF-8)"); input.read(4096););
    },
  },
  "keeping 1 line in 1,000 of 100 MB": {
    size: 1.7e6,
    input: (folder, size) => dataFile(folder, "mixed", size),
    run(file) {
      const kept = [];
      drain(new IO.File(file, "<:encoding(UTF-8)"), (line, n) => n % 1000 === 0 && kept.push(line));
      return kept;
    },
  },
};

function heldBytes() {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

function measure(name, file, size) {
  const before = heldBytes();
  const start = performance.now();
  globalThis.result = CASES[name].run(file, Number(size));
  const milliseconds = performance.now() - start;
  const peak = Number(
    /VmHWM:\s*(\d+)/.exec(
      fs.existsSync("/proc/self/status") ? fs.readFileSync("/proc/self/status", "utf8") : "",
    )?.[1] ?? process.resourceUsage().maxRSS,
  );
  console.log(JSON.stringify({ milliseconds, peak: (peak * 1024) / 1e6, held: (heldBytes() - before) / 1e6 }));
}

function* growth({ folder, only }) {
  yield ["At a tenth, and at the full size", "Time, ms", "Ratio", "Peak memory, MB", "Held after, MB"];
  for (const [name, { size, input }] of Object.entries(CASES).filter(([name]) => only.test(name))) {
    const [small, large] = [size / 10, size].map((count) => {
      const file = input?.(folder, count) ?? "";
      const report = execFileSync(process.execPath, ["--expose-gc", __filename, name, file, String(count)]);
      if (file) fs.rmSync(file);
      return JSON.parse(report);
    });
    const both = (field, digits) => `${small[field].toFixed(digits)}, ${large[field].toFixed(digits)}`;
    yield [
      name,
      both("milliseconds", 0),
      (large.milliseconds / small.milliseconds).toFixed(1),
      both("peak", 0),
      both("held", 1),
    ];
  }
}

if (require.main === module) measure(...process.argv.slice(2));

module.exports = { growth };
