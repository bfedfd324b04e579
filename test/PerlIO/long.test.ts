// Files that are long enough to be decoded in large pieces, of which the program sees a window at a time.
import { onBoth } from "../support/drivers";
import { fileWith } from "../support/files";
import { cleanly, run } from "../support/processes";
import { STACKS } from "../support/stacks";

const BUFFERED = STACKS.filter(({ layers }) => !/^:unix(:utf8)?$/.test(layers));

describe.each(onBoth(BUFFERED))("$driver, under '$layers'", ({ open, layers, letters, encode, newlines }) => {
  const lines = Array.from({ length: 900 }, (_, n) => `${letters.at(-1)!.repeat(n % 90)}${letters.join("")}\n`);
  const stored = lines.map((line) => encode(line.replace("\n", newlines[0])));
  const contents = Buffer.concat(stored);

  test("the offset is exact after each line and each peek, and binmode leaves the rest", async () => {
    await using file = await open(fileWith(contents), `<${layers}`);
    let offset = 0;
    for (const [n, line] of lines.slice(0, 800).entries()) {
      if (n % 3 === 0) file.ungetc((await file.getc()).codePointAt(0));
      if (n % 5 === 0) await file.eof();
      offset += stored[n].length;
      const read = n % 2 ? await file.getline() : await file.read([...line].length);
      if (read !== line || (await file.tell()) !== offset) throw new Error(`line ${n} gave ${read}`);
    }
    await file.binmode();
    expect((await file.slurpBytes()).equals(contents.subarray(offset))).toBe(true);
  });
});

test("a line that is kept holds little of its file", () => {
  const path = fileWith(Buffer.from("Grüße aus Köln, 日本語のテキスト, Привет\n".repeat(300_000)));
  const body = `require("node:v8").setFlagsFromString("--expose-gc");
    const held = () => (require("node:vm").runInNewContext("gc")(), process.memoryUsage().heapUsed);
    const [kept, file, before] = [[], openText(process.argv[2]), held()];
    for (const line of file) if (file.input_line_number() % 1000 === 0) kept.push(line);
    print(held() - before < 4e6, " ", kept.length);`;
  expect(run(body, { args: [path] })).toEqual(cleanly("1 300"));
});
