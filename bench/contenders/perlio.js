const { IO, openText, unpack } = require("perlio");
const promises = process.argv[2].startsWith("await") && require("perlio/promises");
const sumAtPlaces = require("./places");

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
  lines({ file }) {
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
  print({ output, layers, count, text }) {
    const out = new IO.File(output, `>${layers}`);
    for (let n = 0; n < count; n++) out.print(text, n, "\n");
    out.close();
    return 0;
  },
  printText({ output, count, text }) {
    const out = openText(output, "w");
    for (let n = 0; n < count; n++) out.print(text, n, "\n");
    out.close();
    return 0;
  },
  writeBytes({ output, count }) {
    const [out, record] = [new IO.File(output, ">"), Buffer.alloc(32, "r")];
    for (let n = 0; n < count; n++) out.write(record);
    out.close();
    return 0;
  },
  printf({ output, count }) {
    const out = new IO.File(output, ">");
    for (let n = 0; n < count; n++) out.printf("%-12s %6d %10.2f\n", "widget", n, n * 0.37);
    out.close();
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
  smallText({ file, count }) {
    let sum = 0;
    for (let n = 0; n < count; n++) {
      const input = openText(file);
      sum += input.slurp().length;
      input.close();
    }
    return sum;
  },
  slurp({ file }) {
    const whole = openText(file).slurp();
    return whole.length + whole.charCodeAt(whole.length - 2);
  },
  slurpBytes({ file }) {
    const whole = new IO.File(file, "<").slurpBytes();
    return whole.length + whole.at(-2);
  },
  blocks({ file }) {
    const input = new IO.File(file, "<");
    let sum = 0;
    for (let block; (block = input.read(512));) sum += block.charCodeAt(0);
    return sum;
  },
  seek(job) {
    const input = new IO.File(job.file, "<");
    return sumAtPlaces(job, (block, place) => input.seek(place) && input.read(block));
  },
  readAt(job) {
    const input = new IO.File(job.file, "<");
    return sumAtPlaces(job, (block, place) => input.readAt(block, place));
  },
  copy({ file, output }) {
    const [input, out, block] = [new IO.File(file, "<"), new IO.File(output, ">"), Buffer.allocUnsafe(1 << 20)];
    for (let count; (count = input.read(block)) > 0;) out.write(block, count);
    out.close();
    return 0;
  },
  unpack({ file }) {
    const input = new IO.File(file, "<");
    let sum = 0;
    for (let record; (record = input.read(32));) {
      const [id, port, flag, name, key] = unpack("N n C x A8 a16", record);
      sum += id + port + flag + name.length + key.length;
    }
    return sum;
  },
  roundTrips({ file: port, count, text }) {
    const server = new IO.Socket.INET(`127.0.0.1:${port}`);
    let sum = 0;
    for (let n = 0; n < count; n++) {
      server.print(text, n, "\n");
      sum += server.getline().length;
    }
    return sum;
  },
  async awaitLines({ file }) {
    const input = await promises.openText(file);
    let sum = 0;
    for await (const line of input.lines()) sum += line.charCodeAt(0);
    await input.close();
    return sum;
  },
  async awaitPrint({ output, count, text }) {
    const out = await promises.openText(output, "w");
    for (let n = 0; n < count; n++) await out.print(text, n, "\n");
    await out.close();
    return 0;
  },
});
