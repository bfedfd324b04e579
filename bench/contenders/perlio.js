const { IO, openText } = require("../..");

/** Makes the engine meet several kinds of handle first, as it does in a real program. */
function useOtherHandles() {
  for (const layers of ["", ":utf8", ":crlf", ":encoding(UTF-16LE):crlf", ":encoding(cp1252)", ":text"]) {
    for (const target of [undefined, { value: "" }]) {
      const file = new IO.File(target, `+>${layers}`);
      for (let n = 0; n < 2000; n++) {
        file.print(/utf8|encoding|text/.test(layers) ? "Grüße € " : "plain ", n, "\n");
        file.printf("%s %5.1f\n", "x", n / 3);
      }
      file.seek(0);
      while (file.getc() !== undefined && file.tell() < 9000) file.getline();
      for (const line of file) if (line.startsWith("x 300")) break;
      Array.from(file.lines());
      file.close();
    }
  }
}

function sumOf(lines, handle) {
  let sum = 0;
  for (const line of lines) sum += line.charCodeAt(0);
  handle.close();
  return sum;
}

if (process.env.BENCH_AFTER_OTHERS) useOtherHandles();

require("./harness")({
  getline({ file, layers }) {
    const input = new IO.File(file, `<${layers}`);
    let sum = 0;
    for (let line; (line = input.getline()) !== undefined;) sum += line.charCodeAt(0);
    return sum;
  },
  iterate({ file, layers }) {
    const input = new IO.File(file, `<${layers}`);
    return sumOf(input, input);
  },
  openText({ file }) {
    const input = openText(file);
    return sumOf(input.lines(), input);
  },
  tell({ file, layers }) {
    const input = new IO.File(file, `<${layers}`);
    let sum = 0;
    while (input.getline() !== undefined) sum += input.tell();
    return sum;
  },
  getc({ file }) {
    const input = new IO.File(file, "<");
    let sum = 0;
    for (let character; (character = input.getc()) !== undefined;) sum += character.charCodeAt(0);
    return sum;
  },
  print({ file, layers, count, text }) {
    const output = new IO.File(file, `>${layers}`);
    for (let n = 0; n < count; n++) output.print(text, n, "\n");
    output.close();
    return 0;
  },
  printf({ file, count }) {
    const output = new IO.File(file, ">");
    for (let n = 0; n < count; n++) output.printf("%-12s %6d %10.2f\n", "widget", n, n * 0.37);
    output.close();
    return 0;
  },
  small({ file, count }) {
    let sum = 0;
    for (let n = 0; n < count; n++) {
      const input = IO.File.new(file, "<");
      sum += input.getlines().length;
      input.close();
    }
    return sum;
  },
});
